#pragma once

#include <curlew/mesh/mesh.h>

#include <array>
#include <cstdint>
#include <span>

namespace curlew::fem {

/// How the reference cell lies on a cell of the mesh. Hexahedra and pyramids lie as the mesh has
/// them. The vertices of a tetrahedron, and of a prism's lower triangle, are sorted by their ids,
/// which gives their neighbours the same view of those faces. Throughout this layer, reference
/// coordinates mean this frame.
struct CellFrame {
  std::array<std::uint8_t, 64> nodes{}; ///< the mesh's place of each node of the reference cell
  std::array<std::uint8_t, 12> edges{}; ///< the mesh's place of each edge, and below of each face
  std::array<std::uint8_t, 6> faces{};
  bool mirrored = false; ///< whether the frame is left-handed
};

/// The frames of all types of cell, with the nodes of a geometry of this degree.
std::span<const CellFrame> all_frames(int geometry_degree);

/// The place of a cell's frame in all_frames().
int choose_frame(const mesh::Mesh &mesh, int cell);

} // namespace curlew::fem
