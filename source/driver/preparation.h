#pragma once

#include "memory.h"

#include <curlew/driver/case.h>
#include <curlew/driver/simulation.h>

namespace curlew::driver {

/// Makes the mesh, lets the problem add to it, and logs its sizes, materials and warnings. The
/// context's settings must be `settings`, a copy of the case's, in which a problem with time gets
/// its order.
///
/// Throws InputError for a problem that cannot fit into memory, if possible before anything is
/// allocated, and for a solver that is not installed. Collective.
mesh::Mesh prepare_mesh(MPI_Comm comm, const Case &to_solve, Settings &settings,
                        const Context &context, IfTooLarge if_too_large);

} // namespace curlew::driver
