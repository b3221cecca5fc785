#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

// A *section* is a mesh of triangles and quadrilaterals in the plane z = 0. It is kept as one layer
// of prisms and hexahedra about that plane, whose third reference axis runs along z. So all that
// works on the entities of cells works on it too. The thickness of the layer has no meaning.
//
// The two faces of a cell that lie along the plane are its *caps*, and the lower one is its *base*.
// Caps are neither inner nor outer faces. The elements give the section its true length along z.
// That is Mesh/Depth, or the circle about the y axis, along which +z runs clockwise as seen from
// +y.

/// The base of a prism or a hexahedron, with its edges and vertices.
EntitySet base_entities(CellType type);

/// The edges and the faces that lead from the base to the other cap.
EntitySet upright_entities(CellType type);

inline bool is_cap(const Cells &mesh, int cell, int face)
{
  return mesh.kinds.is_section() && (face == 0 || face == mesh.reference(cell).n_faces() - 1);
}

/// Whether the face lies on the axis of an axisymmetric section.
bool is_on_axis(const Cells &mesh, int cell, int face);

/// Adds the caps and the faces on the axis, which no flux crosses.
EntitySets with_caps_and_axis(const Mesh &mesh, EntitySets faces);

/// The length of the line or the circle that a point of a section stands for. It is 1 in a mesh
/// that is no section, and is never zero.
double length_across(const Mesh &mesh, const Point &point);

/// The area of a section's cell, with its sides taken as straight.
double base_area(const Cells &mesh, int cell);

/// The area of the marked cells of all ranks. Collective.
double base_area(const Mesh &mesh, const std::vector<bool> &cells);

} // namespace curlew::mesh
