#include "libraries.h"
#include "reference_shapes.h"
#include "small_systems.h"

#include <curlew/fem/element.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <numeric>

namespace curlew::fem {
namespace {

using mesh::CellType;

/// The mean square of a Whitney function over a face, which the other functions are scaled to.
constexpr double target_mean_square = 1.0 / 3;

Tabulator load(const Shape &shape, int order, Library library)
{
  if (library == Library::deal_ii && shape.type != CellType::hexahedron)
    throw InputError("deal.II's edge element supports hexahedra alone. Choose Basix's.");
  if (shape.type == CellType::prism || shape.type == CellType::pyramid)
    return transition_nedelec(shape, order);
  return library == Library::basix ? basix_nedelec(shape.type, order) : deal_ii_nedelec(order);
}

/// The hierarchical edge functions in the library's basis. They lie in its span, so that the L2
/// projection is exact. For a bubble, this is its column of the discrete gradient.
std::vector<double> expand_edge_functions(CellType type, int order, const Quadrature &rule,
                                          const Tabulation &library)
{
  const int n = library.n_functions, count = order * mesh::reference_cell(type).n_edges();
  std::vector<double> gram(n * n), expansion(n * count);
  for (int q = 0; q < rule.size(); ++q) {
    const auto add_products = [&](const Vector3 &value, double *column) {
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
  const Chart chart = Chart::face(element.cell_type(), face, symmetry);
  const std::array<Vector3, 3> parameters{{{0.17, 0.29, 0}, {0.61, 0.13, 0}, {0.43, 0.83, 0}}};
  const Tabulation table = element.tabulate(chart.map(parameters));

  std::vector<Trace> traces(element.dofs_per_entity().quadrangle);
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

/// Finds the orientations of a square face by comparing its functions, and so does not depend on a
/// library's conventions.
std::vector<std::vector<SignedIndex>> match_square(const Element &element, int face)
{
  const int first_square = element.cell_type() == CellType::prism ? 1 : 0;
  const std::vector<Trace> agreed = face_traces(element, first_square, 0);
  std::vector<std::vector<SignedIndex>> matches(n_face_symmetries(4));
  for (int symmetry = 0; symmetry < std::ssize(matches); ++symmetry)
    for (const Trace &trace : face_traces(element, face, symmetry))
      matches[symmetry].push_back(find_trace(trace, agreed));
  return matches;
}

/// A library's basis, with hierarchical edge functions, and the others scaled to their size.
class HierarchicalBasis {
public:
  /// Reads only the layout of the element.
  HierarchicalBasis(const Element &element, Tabulator from_library)
      : library(std::move(from_library)), order(element.order()),
        n_edge_functions(element.first_on_face(0)), scales(element.size(), 1)
  {
    const Quadrature rule = cell_quadrature(element.cell_type(), 2 * order);
    const Tabulation inside = library(rule.points);
    edge_expansion = expand_edge_functions(element.cell_type(), order, rule, inside);
    for (int i = element.first_interior(); i < element.size(); ++i)
      scales[i] =
          scale_for(rule, [&](int q) { return dot(inside.value(i, q), inside.value(i, q)); });
    // The faces of the other cells have the traces of these two already.
    if (order > 1 && (element.cell_type() == CellType::tetrahedron ||
                      element.cell_type() == CellType::hexahedron))
      for (int face = 0; face < mesh::reference_cell(element.cell_type()).n_faces(); ++face)
        scale_face(element, face);
  }

  Tabulation operator()(std::span<const Vector3> points) const
  {
    const Tabulation given = library(points);
    const int n = given.n_functions;
    Tabulation table(n, static_cast<int>(points.size()));
    for (std::size_t row = 0; row < table.values.size(); row += n) {
      for (int i = 0; i < n_edge_functions; ++i) {
        const double *column = &edge_expansion[n * i];
        const auto expand = [&](const std::vector<double> &from) {
          return std::inner_product(column, column + n, &from[row], 0.0);
        };
        table.values[row + i] = expand(given.values);
        // Round-off in the curl of a gradient would be magnified by alpha / (beta h^2).
        table.curls[row + i] = i % order == 0 ? expand(given.curls) : 0;
      }
      for (int i = n_edge_functions; i < n; ++i) {
        table.values[row + i] = scales[i] * given.values[row + i];
        table.curls[row + i] = scales[i] * given.curls[row + i];
      }
    }
    return table;
  }

private:
  /// Scales a face's functions by their tangential trace, which is all that the cells on both sides
  /// have in common.
  void scale_face(const Element &element, int face)
  {
    const Quadrature rule =
        face_quadrature(mesh::reference_cell(element.cell_type()).n_corners(face), 2 * order);
    const Chart chart = Chart::face(element.cell_type(), face);
    const Tabulation table = library(chart.map(rule.points));
    for (int i = element.first_on_face(face); i < element.first_on_face(face + 1); ++i)
      scales[i] = scale_for(rule, [&](int q) {
        const double s = dot(table.value(i, q), chart.along[0]);
        const double t = dot(table.value(i, q), chart.along[1]);
        return s * s + t * t;
      });
  }

  Tabulator library;
  int order, n_edge_functions;

  /// For each edge function, its coefficients in the library's basis.
  std::vector<double> edge_expansion;

  std::vector<double> scales; ///< of the library's other functions
};

} // namespace

void Element::make_nedelec()
{
  tabulator = HierarchicalBasis(*this, load(form, order(), kind.library));

  // Reversing an edge negates Whitney's function and the gradients of the odd bubbles.
  for (int k = 0; k < order(); k += 2)
    edge_orientations[order() + k].sign = -1;
  const mesh::ReferenceCell &cell = mesh::reference_cell(form.type);
  for (int face = 0; order() > 1 && face < cell.n_faces(); ++face)
    if (cell.n_corners(face) == 4)
      face_orientations[face] = match_square(*this, face);
}

} // namespace curlew::fem
