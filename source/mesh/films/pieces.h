#pragma once

#include "mesh/forest/leaf.h"

#include <functional>

namespace curlew::mesh {

/// A vertex of a piece of a leaf.
struct PieceVertex {
  Point place{}; ///< in the leaf's reference cell
  GlobalIndex id = 0;
};

/// The vertex at the mean of these vertices of a leaf.
PieceVertex vertex_amid(const Leaf &leaf, std::span<const int> vertices);

/// The cell with these vertices, which may be in mirrored order. Its number of vertices tells its
/// type. It has the leaf's curvature, and the tags of the faces in which its own lie.
Leaf piece_of(const Leaf &leaf, int degree, std::vector<PieceVertex> vertices);

/// Bisects a tetrahedron at the edges whose ends pass the test. All cells take these in the same
/// order, and so cut a common face alike, also across periodic sides.
Leaves cut_at_edges(Leaf leaf, const Mesh &mesh,
                    const std::function<bool(GlobalIndex, GlobalIndex)> &is_cut);

} // namespace curlew::mesh
