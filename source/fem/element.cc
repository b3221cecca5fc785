#include "libraries.h"
#include "reference_shapes.h"
#include "small_systems.h"

#include <curlew/fem/element.h>
#include <curlew/parallel/errors.h>

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace curlew::fem {
namespace {

using mesh::CellType;

/// A square is seen from one of 4 corners, towards one of 2 neighbours first.
constexpr int n_symmetries = 8;

/// The mean square of a Whitney function over a face, which the other functions are scaled to.
constexpr double target_mean_square = 1.0 / 3;

Tabulator load(CellType type, int order, Library library)
{
  if (order < 1 || order > Element::max_order)
    throw InputError(fmt::format("Order {} is not supported. Choose an order from 1 to {}.", order,
                                 Element::max_order));
  if (library == Library::basix)
    return basix_nedelec(type, order);
  if (type != CellType::hexahedron)
    throw InputError("deal.II's edge element does not support tetrahedra. Choose Basix's.");
  return deal_ii_nedelec(order);
}

/// The hierarchical edge functions in the library's basis. They lie in its span, so that the L2
/// projection is exact. For a bubble, this is its column of the discrete gradient.
std::vector<double> expand_edge_functions(CellType type, int order, const Quadrature &rule,
                                          const Tabulation &library)
{
  const int n = library.n_functions, count = order * mesh::reference_cell(type).n_edges();
  std::vector<double> gram(n * n), expansion(n * count);
  for (int q = 0; q < rule.size(); ++q) {
    const auto add_products = [&](const Vector &value, double *column) {
      for (int i = 0; i < n; ++i)
        column[i] += rule.weights[q] * dot(library.value(i, q), value);
    };
    for (int j = 0; j < n; ++j)
      add_products(library.value(j, q), &gram[n * j]);
    for (int j = 0; j < count; ++j)
      add_products(edge_function(type, j / order, j % order, rule.points[q]), &expansion[n * j]);
  }
  solve_small_system(n, std::move(gram), expansion);
  return expansion;
}

/// The factor that brings a function to the target, given its square at each point.
template <typename Square>
double scale_for(const Quadrature &rule, const Square &square)
{
  double integral = 0, measure = 0;
  for (int q = 0; q < rule.size(); ++q) {
    integral += rule.weights[q] * square(q);
    measure += rule.weights[q];
  }
  return std::sqrt(target_mean_square * measure / integral);
}

/// A function's tangential components in a chart, at three points in general position. They tell
/// the functions of a face apart.
using Trace = std::array<double, 6>;

std::vector<Trace> face_traces(const Element &element, int face, int symmetry)
{
  const auto &corners = mesh::reference_cell(element.cell_type()).faces[face];
  const int from = symmetry / 2, first = from ^ (1 + symmetry % 2), second = first ^ 3;
  const Chart chart =
      Chart::through(element.cell_type(), corners[from], corners[first], corners[second]);
  const std::array<Vector, 3> parameters{{{0.17, 0.29, 0}, {0.61, 0.13, 0}, {0.43, 0.83, 0}}};
  const Tabulation table = element.tabulate(chart.map(parameters));

  std::vector<Trace> traces(element.dofs_per_entity().face);
  for (std::size_t i = 0; i < traces.size(); ++i)
    for (int k = 0; k < 6; ++k)
      traces[i][k] = dot(table.value(element.first_on_face(face) + i, k / 2), chart.along[k % 2]);
  return traces;
}

SignedIndex find_trace(const Trace &trace, std::span<const Trace> agreed)
{
  for (std::size_t index = 0; index < agreed.size(); ++index)
    for (const int sign : {1, -1})
      if (std::ranges::equal(trace, agreed[index],
                             [&](double a, double b) { return std::abs(a - sign * b) < 1e-8; }))
        return {static_cast<int>(index), sign};
  throw Error("This version of deal.II or Basix has face functions that do not map onto each "
              "other when a hexahedron is turned. deal.II 9.4 and Basix 0.5 are known to work.");
}

/// Compares functions rather than trust a library's account of its orientations.
std::vector<SignedIndex> match_faces(const Element &element)
{
  const std::vector<Trace> agreed = face_traces(element, 0, 0);
  std::vector<SignedIndex> matches;
  for (int face = 0; face < 6; ++face)
    for (int symmetry = 0; symmetry < n_symmetries; ++symmetry)
      for (const Trace &trace : face_traces(element, face, symmetry))
        matches.push_back(find_trace(trace, agreed));
  return matches;
}

} // namespace

Element::Element(CellType cell_type, int order, Library library)
    : type(cell_type), origin(library), tabulate_library(load(cell_type, order, library)),
      dofs(mesh::edge_element_dofs(cell_type, order))
{
  const mesh::ReferenceCell &cell = mesh::reference_cell(type);
  n_edge_functions = cell.n_edges() * dofs.edge;
  n_functions = n_edge_functions + cell.n_faces() * dofs.face + dofs.cell;

  const Quadrature rule = cell_quadrature(type, 2 * order);
  const Tabulation inside = tabulate_library(rule.points);
  edge_expansion = expand_edge_functions(type, order, rule, inside);

  scales.assign(n_functions, 1);
  for (int i = first_interior(); i < n_functions; ++i)
    scales[i] = scale_for(rule, [&](int q) { return dot(inside.value(i, q), inside.value(i, q)); });
  if (dofs.face == 0)
    return;
  for (int face = 0; face < cell.n_faces(); ++face)
    scale_face(face);
  if (type == CellType::hexahedron)
    face_orientations = match_faces(*this);
}

// By the tangential trace, which is all that the cells on both sides have in common.
void Element::scale_face(int face)
{
  const Quadrature rule = face_quadrature(type, 2 * order());
  const Chart chart = Chart::of_face(type, face);
  const Tabulation table = tabulate_library(chart.map(rule.points));
  for (int i = first_on_face(face); i < first_on_face(face + 1); ++i)
    scales[i] = scale_for(rule, [&](int q) {
      const double s = dot(table.value(i, q), chart.along[0]);
      const double t = dot(table.value(i, q), chart.along[1]);
      return s * s + t * t;
    });
}

Tabulation Element::tabulate(std::span<const Vector> points) const
{
  const Tabulation library = tabulate_library(points);
  Tabulation table(n_functions, static_cast<int>(points.size()));
  for (std::size_t row = 0; row < table.values.size(); row += n_functions) {
    for (int i = 0; i < n_edge_functions; ++i) {
      const double *column = &edge_expansion[n_functions * i];
      const auto expand = [&](const std::vector<double> &from) {
        return std::inner_product(column, column + n_functions, &from[row], 0.0);
      };
      table.values[row + i] = expand(library.values);
      // Round-off in the curl of a gradient would be magnified by alpha / (beta h^2).
      table.curls[row + i] = i % order() == 0 ? expand(library.curls) : 0;
    }
    for (int i = n_edge_functions; i < n_functions; ++i) {
      table.values[row + i] = scales[i] * library.values[row + i];
      table.curls[row + i] = scales[i] * library.curls[row + i];
    }
  }
  return table;
}

std::span<const SignedIndex> Element::orient_face(int face,
                                                  const std::array<GlobalIndex, 4> &ids) const
{
  const int from = static_cast<int>(std::ranges::min_element(ids) - ids.begin());
  const int symmetry = 2 * from + (ids[from ^ 1] < ids[from ^ 2] ? 0 : 1);
  return std::span(face_orientations)
      .subspan((face * n_symmetries + symmetry) * dofs.face, dofs.face);
}

} // namespace curlew::fem
