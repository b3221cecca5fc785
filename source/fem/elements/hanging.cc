// On each hanging entity, the functions of a child cell are replaced by those of its parent. The
// child then fits its coarser neighbour, and has as many functions as before. The new functions are
// combinations of the old ones.

#include "reference_shapes.h"

#include <curlew/fem/entity_interpolation.h>
#include <curlew/linalg/sparse_columns.h>

#include <algorithm>
#include <cmath>

namespace curlew::fem {
namespace {

using mesh::CellType;
using Columns = std::vector<std::vector<double>>;

std::vector<Vector3> parent_points(std::span<const Vector3> points, int corner)
{
  std::vector<Vector3> mapped;
  for (const Vector3 &point : points)
    mapped.push_back(0.5 * (point + mesh::reference_vertex(CellType::hexahedron, corner)));
  return mapped;
}

/// The coefficients that each of the parent's functions has in the child, but for the interior's.
Columns restrict_to_child(const Element &plain, int corner)
{
  Columns columns(plain.size(), std::vector<double>(plain.size()));
  if (plain.family() == Family::lagrange) {
    const Tabulation table = plain.tabulate(parent_points(plain.nodes(), corner));
    for (int j = 0; j < plain.size(); ++j)
      for (int node = 0; node < plain.size(); ++node)
        columns[j][node] = table.scalar(j, node);
    return columns;
  }
  for (const EntityInterpolation &entity : entity_interpolations(plain, 2, 2 * plain.order())) {
    const Tabulation table = plain.tabulate(parent_points(entity.points, corner));
    std::vector<Vector3> pulled_back(entity.points.size());
    for (int j = 0; j < plain.first_interior(); ++j) {
      for (int q = 0; q < std::ssize(pulled_back); ++q)
        pulled_back[q] = 0.5 * table.value(j, q);
      entity.apply(pulled_back, columns[j]);
    }
  }
  return columns;
}

/// The potential of a parent's bubble is not zero at the hanging vertices. It stays a gradient, as
/// bddc::Edge asks, if it falls to zero along the other edges from there.
void complete_gradient(const Element &plain, const Shape &shape, std::vector<double> &column)
{
  const auto edges = mesh::reference_cell(CellType::hexahedron).edges;
  std::array<double, 8> potential{};
  for (int pass = 0; pass < 2; ++pass)
    for (int edge = 0; edge < std::ssize(edges); ++edge) {
      const auto [from, to] = edges[edge];
      const double rise = column[plain.first_on_edge(edge)];
      if (!shape.hanging.has_edge(edge))
        continue;
      if ((from ^ shape.corner) < (to ^ shape.corner))
        potential[to] = potential[from] + rise;
      else
        potential[from] = potential[to] - rise;
    }
  for (int edge = 0; edge < std::ssize(edges); ++edge)
    column[plain.first_on_edge(edge)] = potential[edges[edge][1]] - potential[edges[edge][0]];
}

void recombine(std::vector<double> &table, const linalg::SparseColumns &functions)
{
  const int n = functions.size();
  std::vector<double> old(n);
  for (std::size_t row = 0; row < table.size(); row += n) {
    std::copy_n(&table[row], n, old.begin());
    for (int j = 0; j < n; ++j) {
      table[row + j] = 0;
      functions.for_entries(j, [&](int i, double factor) { table[row + j] += factor * old[i]; });
    }
  }
}

} // namespace

void Element::make_hanging()
{
  assert(form.type == CellType::hexahedron);
  const Element &plain = of(kind, {form.type});
  edge_orientations = plain.edge_orientations;
  face_orientations = plain.face_orientations;
  points_of_functions = plain.points_of_functions;
  const auto hangs = [&](int function) { return form.hanging.meets(entity_of(function)); };
  for (int i = 0; i < std::ssize(points_of_functions); ++i)
    if (hangs(i))
      points_of_functions[i] = Chart{points_of_functions[i], {}}.parent_chart(form.corner).origin;

  Columns columns = restrict_to_child(plain, form.corner);
  linalg::SparseColumns functions;
  std::vector<int> gradients;
  for (int j = 0; j < n_functions; ++j) {
    for (int i = 0; i < n_functions; ++i)
      if (!hangs(i))
        columns[j][i] = i == j ? 1 : 0;
    if (family() == Family::edge && j < first_on_face(0) && j % order() != 0) {
      gradients.push_back(j);
      complete_gradient(plain, form, columns[j]);
    }
    for (int i = 0; i < n_functions; ++i)
      if (std::abs(columns[j][i]) > 1e-11)
        functions.add(i, columns[j][i]);
    functions.close_column();
  }

  tabulator = [&plain, functions, gradients](std::span<const Vector3> points) {
    Tabulation table = plain.tabulate(points);
    for (auto *array : {&table.values, &table.curls, &table.scalars, &table.gradients})
      recombine(*array, functions);
    for (std::size_t row = 0; row < table.curls.size(); row += table.n_functions)
      for (const int j : gradients)
        table.curls[row + j] = 0;
    return table;
  };
}

} // namespace curlew::fem
