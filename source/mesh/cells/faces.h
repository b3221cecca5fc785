#pragma once

#include <curlew/mesh/serial_mesh.h>

#include <algorithm>

namespace curlew::mesh {

/// The vertices of an oriented cell's face, anticlockwise as seen from outside. A triangle's fourth
/// is -1.
inline std::array<int, 4> face_cycle(const Cells &mesh, int cell, int face)
{
  const std::span<const int> vertices = mesh.vertices_for(cell, EntitySet::of(2, face));
  const auto &[a, b, c, d] = mesh.reference(cell).cycles[face];
  return {vertices[a], vertices[b], vertices[c], d < 0 ? -1 : vertices[d]};
}

/// The entries of one cell in a sorted list.
inline std::span<const SurfaceFace> surface_faces_of(std::span<const SurfaceFace> faces, int cell)
{
  return {std::ranges::lower_bound(faces, cell, {}, &SurfaceFace::cell),
          std::ranges::upper_bound(faces, cell, {}, &SurfaceFace::cell)};
}

/// Words for a message, such as "element 17 near (0.5, 0, 1)".
std::string describe_cell(const SerialMesh &mesh, int cell);

} // namespace curlew::mesh
