#include "lagrange.h"
#include "reference_shapes.h"

#include <curlew/fem/element.h>
#include <curlew/mesh/lagrange_shapes.h>

#include <algorithm>
#include <cmath>

namespace curlew::fem {

Tabulation tabulate_lagrange(mesh::CellType type, int order, std::span<const Vector3> nodes,
                             std::span<const Vector3> points)
{
  const std::size_t n = nodes.size();
  Tabulation table;
  table.n_functions = static_cast<int>(n);
  table.scalars.resize(n * points.size());
  table.gradients.resize(3 * n * points.size());
  for (std::size_t q = 0; q < points.size(); ++q)
    for (std::size_t i = 0; i < n; ++i) {
      const mesh::ValueAndGradient shape = mesh::lagrange(type, order, nodes[i], points[q]);
      table.scalars[i + n * q] = shape.value;
      for (std::size_t c = 0; c < 3; ++c)
        table.gradients[i + n * (c + 3 * q)] = shape.gradient[c];
    }
  return table;
}

namespace {

/// The place of each node inside a face, counted along the chart of a symmetry.
std::vector<SignedIndex> turn_nodes(const Element &element, int face, int symmetry)
{
  const int order = element.order(), first = element.first_on_face(face);
  const bool is_square = mesh::reference_cell(element.cell_type()).n_corners(face) == 4;
  std::vector<Vector3> lattice;
  for (int j = 1; j < order; ++j)
    for (int i = 1; i < (is_square ? order : order - j); ++i)
      lattice.push_back({1.0 * i / order, 1.0 * j / order, 0});
  std::vector<SignedIndex> places(lattice.size());
  for (int place = 0;
       const Vector3 &node : Chart::face(element.cell_type(), face, symmetry).map(lattice))
    places[mesh::node_at(element.cell_type(), order, node) - first].index = place++;
  return places;
}

} // namespace

void Element::make_lagrange()
{
  points_of_functions = mesh::reference_nodes(form.type, order());
  tabulator = [type = form.type, degree = order(), nodes = points_of_functions](auto points) {
    return tabulate_lagrange(type, degree, nodes, points);
  };
  std::reverse(edge_orientations.begin() + dofs.edge, edge_orientations.end());
  for (int face = 0; face < std::ssize(face_orientations); ++face)
    for (int symmetry = 0; symmetry < std::ssize(face_orientations[face]); ++symmetry)
      face_orientations[face][symmetry] = turn_nodes(*this, face, symmetry);
}

} // namespace curlew::fem
