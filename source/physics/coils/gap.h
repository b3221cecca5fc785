#pragma once

#include "route.h"

namespace curlew::physics::coils {

/// Closes the flow of a coil whose terminals lie inside the mesh. The result has the source's
/// current too, which runs straight across the gap from the second terminal to the first.
/// Collective; throws InputError if something blocks that way.
Flow bridge_gap(const fem::Space &edge_space, const Coil &coil, const Route &route, Flow flow,
                const solvers::LinearOptions &solver);

} // namespace curlew::physics::coils
