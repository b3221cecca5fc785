#include "cell_geometry.h"

#include <curlew/mesh/section.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::mesh {

EntitySet base_entities(CellType type)
{
  return entity_of(type, 2, 0).closure;
}

EntitySet upright_entities(CellType type)
{
  const EntitySet top = entity_of(type, 2, reference_cell(type).n_faces() - 1).closure;
  return {all_entities(type).bits & ~base_entities(type).bits & ~top.bits};
}

// Nodes near the axis are moved onto it when the file is read. Those that are made later keep to it
// but for round-off.
bool is_on_axis(const Cells &mesh, int cell, int face)
{
  if (mesh.kinds.section != Section::axisymmetric)
    return false;
  const double round_off = 1e-8 * mesh.centre(cell)[0];
  return std::ranges::all_of(mesh.reference(cell).corners(face), [&](int corner) {
    return mesh.nodes[mesh.vertices_of(cell)[corner]][0] <= round_off;
  });
}

EntitySets with_caps_and_axis(const Mesh &mesh, EntitySets faces)
{
  for (int cell = 0; mesh.kinds.is_section() && cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (is_cap(mesh, cell, face) ||
          (mesh.outer_faces[cell].has_face(face) && is_on_axis(mesh, cell, face)))
        faces[cell].add_face(face);
  return faces;
}

double length_across(const Mesh &mesh, const Point &point)
{
  constexpr double least_radius = 1e-50;
  return mesh.kinds.section == Section::axisymmetric
             ? 2 * std::numbers::pi * std::max(point[0], least_radius)
             : mesh.symmetry.depth;
}

double base_area(const Cells &mesh, int cell)
{
  const std::span<const int> vertices = mesh.vertices_of(cell);
  const auto x = [&](std::size_t vertex) { return mesh.nodes[vertices[vertex]]; };
  if (const Film *film = mesh.film(cell))
    return film->thickness * norm(x(2) - x(0));
  return std::abs(cross(x(vertices.size() / 2 - 1) - x(0), x(2) - x(1))[2]) / 2;
}

double base_area(const Mesh &mesh, const std::vector<bool> &cells)
{
  double area = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    area += cells[cell] ? base_area(mesh, cell) : 0;
  return parallel::sum(mesh.comm, area);
}

} // namespace curlew::mesh
