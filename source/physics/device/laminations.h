#pragma once

#include "device.h"

#include <curlew/results/log.h>

namespace curlew::physics::device {

/// Decides for each laminated conductor whether currents circulate in the planes of its sheets.
///
/// They can do so only in cells that lie in layers along the sheets. In any other cell, the edge
/// functions cannot keep a current out of one direction alone, and the false currents that result
/// would screen the flux along the sheets too. A body of such cells therefore has only the currents
/// within each sheet. Collective; throws InputError if it has no thickness for those.
void settle_laminations(Device &device, const mesh::Mesh &mesh, results::Log &log);

} // namespace curlew::physics::device
