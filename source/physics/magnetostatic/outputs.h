#pragma once

#include "physics/magnetic/discretisation.h"

#include <curlew/results/csv.h>

namespace curlew::physics::magnetostatic {

/// A solution, with what it was solved for.
struct State {
  const magnetic::Discretisation &on;
  const coils::CurrentDensity &J;
  const fem::Field &A;
};

/// Adds the energy, the forces and the coils' figures to the summary's `magnetic`, and logs them.
/// Warns of a kink in the part of a B-H curve that is used. Collective.
void summarise(const State &state, results::Json &entries, results::Log &log);

/// The energy, forces, torques, flux linkages and inductances of those entries.
results::Table row_of(const results::Json &entries);

void log_inductances(std::span<const coils::Coil> coils,
                     const std::vector<std::vector<double>> &matrix, results::Log &log);

} // namespace curlew::physics::magnetostatic
