#include "moments.h"

#include <algorithm>
#include <cmath>

namespace curlew::fem {
namespace {

using mesh::CellType, mesh::ValueAndGradient;

/// Whether a product of Legendre polynomials of these degrees is taken along the chart's `axis`. A
/// face is given as the cell that stands on it.
bool is_test_field(CellType figure, int dimension, int order, int axis,
                   const std::array<int, 3> &degrees)
{
  for (int d = 0; d < 3; ++d)
    if (d != axis && degrees[d] >= (d < dimension ? order - 1 : 1))
      return false;
  if (figure == CellType::prism)
    return degrees[0] + degrees[1] <= order - (axis == 2 ? 3 : 2);
  return figure == CellType::hexahedron ||
         degrees[0] + degrees[1] + degrees[2] <= order - dimension;
}

Moments legendre_moments(const Chart &chart, CellType figure, int dimension, int order,
                         const Quadrature &rule)
{
  std::vector<std::pair<int, std::array<int, 3>>> fields;
  for (int axis = 0; axis < dimension; ++axis)
    for (int code = 0; code < order * order * order; ++code)
      if (const std::array degrees{code % order, code / order % order, code / order / order};
          is_test_field(figure, dimension, order, axis, degrees))
        fields.emplace_back(axis, degrees);

  Moments moments{static_cast<int>(fields.size()), chart.map(rule.points), {}};
  for (int q = 0; q < rule.size(); ++q)
    for (const auto &[axis, degrees] : fields) {
      double value = rule.weights[q];
      for (int d = 0; d < 3; ++d)
        value *= legendre(degrees[d], {2 * rule.points[q][d] - 1}).value;
      moments.tests.push_back(value * chart.along[axis]);
    }
  return moments;
}

/// The Jacobians of the map from the unit cube, at the points of a pyramid's rule. It also appends
/// the points' places in the cube to `in_cube`.
std::vector<Matrix3> collapsed_jacobians(const Quadrature &rule, std::vector<Point> &in_cube)
{
  std::vector<Matrix3> jacobians;
  for (const Point &point : rule.points) {
    const auto [a, b, w] = mesh::collapsed_coordinates(point);
    in_cube.push_back({a.value, b.value, point[2]});
    jacobians.push_back({{{w.value, 0, 0}, {0, w.value, 0}, {-a.value, -b.value, 1}}});
  }
  return jacobians;
}

/// Adds (curl u, curl v) for each interior function v. In the collapsed coordinates, the points lie
/// on a grid, on which u is differentiated as a polynomial.
void add_curl_moments(const Element &element, const Quadrature &rule, int degree, Moments &moments)
{
  std::array<std::vector<double>, 3> grid;
  for (int axis = 0; axis < 3; ++axis)
    for (const Point &node : edge_quadrature(axis == 2 ? degree + 2 : degree).points)
      grid[axis].push_back(node[0]);
  std::vector<Point> in_cube;
  const std::vector<Matrix3> jacobians = collapsed_jacobians(rule, in_cube);
  const Tabulation table = element.tabulate(rule.points);

  for (int q = 0; q < rule.size(); ++q)
    for (int p = 0; p < rule.size(); ++p) {
      ValueAndGradient cardinal;
      for (int axis = 0; axis < 3; ++axis) {
        const auto own = std::ranges::min_element(
            grid[axis], {}, [&](double x) { return std::abs(x - in_cube[q][axis]); });
        cardinal = cardinal * mesh::lagrange_along_axis(axis, grid[axis], own - grid[axis].begin(),
                                                        in_cube[p]);
      }
      const double weight = rule.weights[p] / (jacobians[p][0][0] * jacobians[p][1][1]);
      for (int i = 0; i < moments.count; ++i) {
        const Vector3 curl =
            transposed_product(jacobians[p], table.curl(element.first_interior() + i, p));
        moments.tests[i + moments.count * q] +=
            weight * product(jacobians[q], cross(curl, cardinal.gradient));
      }
    }
}

/// No polynomials keep a pyramid's gradients gradients. The curl is matched instead, and the part
/// along the gradients of the interior's Lagrange functions.
Moments pyramid_moments(const Element &element, int degree)
{
  const Quadrature rule = cell_quadrature(CellType::pyramid, degree);
  const int first = element.first_interior(), n = element.size() - first;
  Moments moments{n, rule.points, std::vector<Vector3>(rule.points.size() * n)};
  if (n == 0)
    return moments;
  add_curl_moments(element, rule, degree, moments);

  const Element &lagrange = Element::of(Basis::lagrange(element.order()), {CellType::pyramid});
  const Tabulation table = element.tabulate(rule.points),
                   potentials = lagrange.tabulate(rule.points);
  for (int j = lagrange.first_interior(); j < lagrange.size(); ++j)
    for (int i = 0; i < n; ++i) {
      double overlap = 0;
      for (int q = 0; q < rule.size(); ++q)
        overlap += rule.weights[q] * dot(table.value(first + i, q), potentials.gradient(j, q));
      for (int q = 0; q < rule.size(); ++q)
        moments.tests[i + n * q] += overlap * rule.weights[q] * potentials.gradient(j, q);
    }
  return moments;
}

} // namespace

std::vector<double> Moments::of(const Tabulation &table, int first, int end) const
{
  std::vector<double> columns(static_cast<std::size_t>(count) * (end - first));
  for (int q = 0; q < std::ssize(points); ++q)
    for (int j = first; j < end; ++j)
      for (int k = 0; k < count; ++k)
        columns[k + count * (j - first)] += dot(tests[k + count * q], table.value(j, q));
  return columns;
}

Moments edge_moments(const Chart &chart, int order, int degree)
{
  return legendre_moments(chart, CellType::hexahedron, 1, order, edge_quadrature(degree));
}

Moments face_moments(const Chart &chart, int n_corners, int order, int degree)
{
  return legendre_moments(chart, n_corners == 3 ? CellType::tetrahedron : CellType::hexahedron, 2,
                          order, face_quadrature(n_corners, degree));
}

Moments interior_moments(const Element &element, int degree)
{
  const CellType type = element.cell_type();
  return type == CellType::pyramid ? pyramid_moments(element, degree)
                                   : legendre_moments(Chart::cell(), type, 3, element.order(),
                                                      cell_quadrature(type, degree));
}

} // namespace curlew::fem
