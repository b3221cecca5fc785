#pragma once

#include "mesh/forest/leaf.h"

// A mesh gets further cells in three steps. Its cells are turned into leaves, these are changed and
// added to, and a new mesh is put together from them as a refined one is.

namespace curlew::mesh {

/// The cell as it is, with the surfaces of its faces.
Leaf leaf_of(const Mesh &mesh, int cell);

/// An id for a new vertex, on which all ranks agree. It lasts until assemble_leaves().
GlobalIndex derived_id(GlobalIndex vertex_id, GlobalIndex variant, int level);

/// The mesh of these leaves, with the periodic sides of the old one. Leaves with the id of one old
/// cell must stand together. `change` is a hash of what was done. It enters the fingerprint that
/// checkpoints store, so a caller must keep its way of computing it. Collective.
Mesh assemble_leaves(const Mesh &old, const Options &options, Leaves leaves, std::uint64_t change);

} // namespace curlew::mesh
