#pragma once

#include "field_view.h"

#include <curlew/results/quantities.h>

/// The quantities that field files and probes show. The space must outlive the results.
namespace curlew::physics::observables {

enum class Shown { B, H, J, relative_permeability, J_over_Jc, resistivity, E, loss_density };

/// Gives the listed fields of a real solution. J_over_Jc and the resistivity need a view that knows
/// the conduction.
results::Quantities real_fields(const fem::Space &space, std::vector<Shown> shown, ViewMaker views);

/// Gives the Quantities::effects, which the heat equation reads. They are the mean loss density at
/// a point, followed by the B of each view.
std::function<results::CellNumbers(const fem::Field &)> effects_of(ViewMaker views);

/// Gives both parts and the magnitudes of B, H and J, and the mean loss density.
results::Quantities phasor_fields(const fem::Space &space, ViewMaker views);

} // namespace curlew::physics::observables
