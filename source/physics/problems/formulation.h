#pragma once

#include "physics/device/device.h"

namespace curlew::physics::problems {

enum class Formulation { automatic, h, h_phi, a };

/// The key Formulation, for a problem of this regime.
input::Key formulation_key(Formulation &formulation, device::Regime regime);

/// Throws InputError, naming the first key that stands in the way, unless the formulation can solve
/// the device. `settings` has the places of the materials' subsections.
void require_capable(Formulation formulation, const device::Device &device,
                     const driver::Settings &settings);

/// Whether require_capable() would pass.
bool is_capable(Formulation formulation, const device::Device &device,
                const driver::Settings &settings);

} // namespace curlew::physics::problems
