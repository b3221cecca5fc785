#pragma once

#include "leaf.h"

namespace curlew::mesh {

/// The marks of an unrefined tetrahedron: it and its faces are first cut at their longest edges.
Marks first_marks(const Leaf &leaf);

/// Bisects each tetrahedron as often as is pending, and others until the mesh conforms. Children
/// take their parent's place in the list. Collective.
void bisect(MPI_Comm comm, const LeafSplitter &splitter, Leaves &leaves);

} // namespace curlew::mesh
