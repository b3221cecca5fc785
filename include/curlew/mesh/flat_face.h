#pragma once

#include <curlew/mesh/cells.h>

#include <cmath>

namespace curlew::mesh {

/// The vertices of a face in the cell's own numbers, anticlockwise as seen from outside.
inline std::span<const int> cycle_of(const Cells &mesh, int cell, int face)
{
  const ReferenceCell &reference = mesh.reference(cell);
  return std::span(reference.cycles[face]).first(reference.n_corners(face));
}

/// Calls visit(cell, face) for each face of the sets.
template <typename Visitor>
void for_each_face(const Cells &mesh, const EntitySets &faces, Visitor visit)
{
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; !faces[cell].empty() && face < mesh.reference(cell).n_faces(); ++face)
      if (faces[cell].has_face(face))
        visit(cell, face);
}

/// A face, taken to be flat between its corners. The sides of a film are as wide as it is thick.
struct FlatFace {
  FlatFace(const Cells &mesh, int cell, int face);

  Point centre{};
  Vector3 normal{}; ///< of length 1, out of the cell
  double area = 0;
  double width = HUGE_VAL; ///< the length of its shortest edge
  double thickness = 0;    ///< the mean depth of the cell's other vertices
};

} // namespace curlew::mesh
