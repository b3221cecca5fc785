#pragma once

#include "leaf.h"

namespace curlew::mesh {

/// Bisects each tetrahedron at its longest edge as often as is pending, and others until the mesh
/// conforms. Children take their parent's place in the list. Collective.
void bisect(MPI_Comm comm, const LeafSplitter &splitter, Leaves &leaves);

} // namespace curlew::mesh
