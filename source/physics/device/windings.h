#pragma once

#include "device.h"

#include <curlew/driver/simulation.h>

namespace curlew::physics::device {

/// Finds what the mesh says about each coil: whether its terminals leave a gap, which conductors
/// share its current, how its turns lie, and how much of it the strands fill. The coil, its
/// material and its circuit are completed by that. Collective; throws InputError.
void settle_windings(Device &device, const mesh::Mesh &mesh, const driver::Context &context);

} // namespace curlew::physics::device
