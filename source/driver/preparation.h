#pragma once

#include "memory.h"

#include <curlew/driver/case.h>
#include <curlew/driver/simulation.h>

namespace curlew::driver {

/// Makes the mesh, lets the problem add cells to it, and logs its sizes, materials and warnings.
/// The context must refer to `settings`, which are a copy of the case's. If a problem with time has
/// `Order = auto`, its order is set there.
///
/// Throws InputError for a solver that is not installed, and for a problem that cannot fit into
/// memory, if possible before anything is allocated. Collective.
mesh::Mesh prepare_mesh(MPI_Comm comm, const Case &to_solve, Settings &settings,
                        const Context &context, IfTooLarge if_too_large);

} // namespace curlew::driver
