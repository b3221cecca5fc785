// The elements of a section are the traces, on the base of a cell, of those in three dimensions.

#include "lagrange.h"

#include <curlew/fem/element.h>
#include <curlew/mesh/lagrange_shapes.h>

#include <algorithm>
#include <numeric>

namespace curlew::fem {

namespace {

std::vector<Vector3> dropped_onto_base(std::span<const Vector3> points)
{
  std::vector<Vector3> dropped(points.begin(), points.end());
  for (Vector3 &point : dropped)
    point[2] = 0;
  return dropped;
}

Tabulation tabulate_on_base(mesh::CellType type, int order, std::span<const Vector3> nodes,
                            std::span<const Vector3> points)
{
  const std::size_t n = nodes.size();
  Tabulation table = tabulate_lagrange(type, order, nodes, dropped_onto_base(points));
  for (std::size_t q = 0; q < points.size(); ++q)
    std::fill_n(table.gradients.data() + n * (2 + 3 * q), n, 0.0);
  return table;
}

/// The field (0, 0, p) has the curl (dp/dy, -dp/dx, 0). The table keeps the scalars too.
Tabulation along_z(Tabulation table)
{
  const std::size_t n = table.n_functions;
  table.values.resize(table.gradients.size());
  table.curls.resize(table.gradients.size());
  for (std::size_t q = 0; n * q < table.scalars.size(); ++q)
    for (std::size_t i = 0, x = 3 * n * q, y = x + n, z = y + n; i < n; ++i) {
      table.values[z + i] = table.scalars[n * q + i];
      table.curls[x + i] = table.gradients[y + i];
      table.curls[y + i] = -table.gradients[x + i];
    }
  return table;
}

/// A triangle is taken as a face of the tetrahedron, whose element is the quicker to make.
Tabulator traces_of_nedelec(mesh::CellType type, int order)
{
  const bool is_square = type == mesh::CellType::hexahedron;
  const Element &solid =
      Element::of(Basis::nedelec(order), {is_square ? type : mesh::CellType::tetrahedron});
  const int base = is_square ? 0 : 3;
  std::vector<int> functions;
  const auto take = [&](int first, int end) {
    functions.resize(functions.size() + end - first);
    std::iota(functions.end() - (end - first), functions.end(), first);
  };
  for (const int edge : is_square ? std::vector{0, 1, 3, 5} : std::vector{5, 4, 2})
    take(solid.first_on_edge(edge), solid.first_on_edge(edge + 1));
  take(solid.first_on_face(base), solid.first_on_face(base + 1));

  return [&solid, functions](std::span<const Vector3> points) {
    const Tabulation whole = solid.tabulate(dropped_onto_base(points));
    const int n = static_cast<int>(functions.size());
    Tabulation table(n, static_cast<int>(points.size()));
    for (int q = 0; q < std::ssize(points); ++q)
      for (int i = 0; i < n; ++i) {
        for (int c = 0; c < 2; ++c)
          table.values[i + n * (c + 3 * q)] = whole.value(functions[i], q)[c];
        table.curls[i + n * (2 + 3 * q)] = whole.curl(functions[i], q)[2];
      }
    return table;
  };
}

} // namespace

void Element::make_for_section()
{
  if (family() == Family::edge && kind.components == Components::in_plane) {
    tabulator = traces_of_nedelec(form.type, order());
    for (int k = 0; k < order(); k += 2) // as in make_nedelec()
      edge_orientations[order() + k].sign = -1;
    return;
  }

  std::ranges::copy_if(mesh::reference_nodes(form.type, order()),
                       std::back_inserter(points_of_functions),
                       [](const Point &node) { return node[2] == 0; });
  tabulator = [type = form.type, basis = kind, nodes = points_of_functions](auto points) {
    Tabulation table = tabulate_on_base(type, basis.order, nodes, points);
    return basis.family == Family::edge ? along_z(std::move(table)) : table;
  };
  std::reverse(edge_orientations.begin() + dofs.edge, edge_orientations.end());

  // The nodes of an upright face are counted from the end of its base that has the lowest id.
  for (std::size_t face = 1; face + 1 < face_orientations.size(); ++face)
    for (int symmetry = 0; symmetry < n_face_symmetries(4); ++symmetry)
      if (symmetry / 2 % 2 == 1)
        std::ranges::reverse(face_orientations[face][symmetry]);
}

} // namespace curlew::fem
