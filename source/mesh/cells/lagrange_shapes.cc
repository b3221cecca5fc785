#include <curlew/linalg/dense.h>
#include <curlew/mesh/lagrange_shapes.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

ValueAndGradient complement(const ValueAndGradient &f)
{
  return {1 - f.value, -1 * f.gradient};
}

/// Silvester's polynomial in l, which is 1 at l = at and 0 at the lower multiples of 1 / degree.
ValueAndGradient silvester(const ValueAndGradient &l, double at, int degree)
{
  ValueAndGradient result;
  for (int m = 0; m + 0.5 < at * degree; ++m)
    result = result *
             ValueAndGradient{(degree * l.value - m) / (m + 1), degree / (m + 1.0) * l.gradient};
  return result;
}

/// Appends the nodes inside an edge, a face or the cell. `frame` has its origin, and then the
/// vertex at the end of each of its axes. `shape` is the tetrahedron for a triangle, and the
/// hexahedron for a quadrangle.
void add_inner_nodes(CellType type, int degree, std::span<const int> frame, CellType shape,
                     std::vector<Point> &nodes)
{
  const int dimension = static_cast<int>(frame.size()) - 1;
  const Point origin = reference_vertex(type, frame[0]);
  Matrix3 along{};
  std::array begin{0, 0, 0}, end{1, 1, 1};
  for (int axis = 0; axis < dimension; ++axis) {
    along[axis] = reference_vertex(type, frame[axis + 1]) - origin;
    begin[axis] = 1;
    end[axis] = degree;
  }
  for (int k = begin[2]; k < end[2]; ++k)
    for (int j = begin[1]; j < end[1]; ++j)
      for (int i = begin[0]; i < end[0]; ++i)
        if (const ByCellType<int> reach{{i + j + k, 0, i + j, std::max(i, j) + k}};
            reach[shape] < degree)
          nodes.push_back(origin +
                          product(along, {1.0 * i / degree, 1.0 * j / degree, 1.0 * k / degree}));
}

std::vector<Point> list_nodes(CellType type, int degree)
{
  const ReferenceCell &cell = reference_cell(type);
  std::vector<Point> nodes(cell.vertices.begin(), cell.vertices.end());
  for (const auto &edge : cell.edges)
    add_inner_nodes(type, degree, edge, type, nodes);
  for (const auto &face : cell.faces)
    add_inner_nodes(type, degree, std::span(face).first(3),
                    face[3] < 0 ? CellType::tetrahedron : CellType::hexahedron, nodes);
  add_inner_nodes(type, degree, std::array{0, 1, 2, cell.vertex_on_z}, type, nodes);
  return nodes;
}

/// w^m times the Lagrange function of a node within its layer, which has m + 1 nodes a side. These
/// span a pyramid's functions.
ValueAndGradient layer_function(int degree, const Point &node, const Point &point)
{
  const auto [a, b, w] = collapsed_coordinates(point);
  const int m = static_cast<int>(std::lround(degree * (1 - node[2])));
  ValueAndGradient result;
  if (m == 0)
    return result;
  for (const auto &[t, at] :
       {std::pair(a, node[0] * degree / m), std::pair(b, node[1] * degree / m)})
    result = result * silvester(t, at, m) * silvester(complement(t), 1 - at, m);
  for (int power = 0; power < m; ++power)
    result = result * w;
  return result;
}

/// For each node of a pyramid, its Lagrange function in terms of the nodes' layer_function().
std::vector<std::vector<double>> invert_vandermonde(int degree)
{
  const std::vector<Point> &nodes = reference_nodes(CellType::pyramid, degree);
  std::vector<linalg::Complex> vandermonde;
  for (const Point &function : nodes)
    for (const Point &node : nodes)
      vandermonde.emplace_back(layer_function(degree, function, node).value);
  std::vector<std::vector<double>> inverse(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    std::vector<linalg::Complex> column(nodes.size());
    column[node] = 1;
    [[maybe_unused]] const bool is_regular = linalg::solve_general(vandermonde, column);
    assert(is_regular);
    for (const linalg::Complex &entry : column)
      inverse[node].push_back(entry.real());
  }
  return inverse;
}

[[gnu::noinline]] ValueAndGradient pyramid_lagrange(int degree, const Point &node,
                                                    const Point &point)
{
  static std::array<std::vector<std::vector<double>>, max_lagrange_degree> inverses;
  auto &inverse = inverses[degree - 1];
  if (inverse.empty())
    inverse = invert_vandermonde(degree);
  const std::vector<Point> &nodes = reference_nodes(CellType::pyramid, degree);
  const std::vector<double> &factors = inverse[node_at(CellType::pyramid, degree, node)];
  ValueAndGradient sum{.value = 0};
  for (std::size_t k = 0; k < nodes.size(); ++k)
    if (factors[k] != 0)
      sum = sum + factors[k] * layer_function(degree, nodes[k], point);
  return sum;
}

auto list_nodes_by_degree(CellType type)
{
  std::array<std::vector<Point>, max_lagrange_degree> lists;
  for (int degree = 1; degree <= max_lagrange_degree; ++degree)
    lists[degree - 1] = list_nodes(type, degree);
  return lists;
}

} // namespace

const std::vector<Point> &reference_nodes(CellType type, int degree)
{
  assert(1 <= degree && degree <= max_lagrange_degree);
  static const auto lists = [] {
    ByCellType<decltype(list_nodes_by_degree({}))> all;
    for (const CellType each : all_cell_types)
      all[each] = list_nodes_by_degree(each);
    return all;
  }();
  return lists[type][degree - 1];
}

int node_at(CellType type, int degree, const Point &point)
{
  const std::vector<Point> &nodes = reference_nodes(type, degree);
  const auto distance = [&](const Point &node) { return dot(node - point, node - point); };
  return static_cast<int>(std::ranges::min_element(nodes, {}, distance) - nodes.begin());
}

ValueAndGradient coordinate(int axis, const Point &point)
{
  ValueAndGradient result{point[axis], {}};
  result.gradient[axis] = 1;
  return result;
}

std::array<ValueAndGradient, 3> collapsed_coordinates(const Point &point)
{
  const bool is_apex = std::abs(1 - point[2]) < 1e-13;
  const double w = is_apex ? 1e-30 : 1 - point[2];
  const double a = is_apex ? 0.5 : point[0] / w, b = is_apex ? 0.5 : point[1] / w;
  return {{{a, {1 / w, 0, a / w}}, {b, {0, 1 / w, b / w}}, {w, {0, 0, -1}}}};
}

ValueAndGradient barycentric(int vertex, const Point &point)
{
  assert(0 <= vertex && vertex < 4);
  return vertex == 0 ? complement({point[0] + point[1] + point[2], {1, 1, 1}})
                     : coordinate(vertex - 1, point);
}

ValueAndGradient lagrange_along_axis(int axis, int degree, const Point &node, const Point &point)
{
  assert(degree >= 1);
  const ValueAndGradient x = coordinate(axis, point);
  return silvester(x, node[axis], degree) * silvester(complement(x), 1 - node[axis], degree);
}

ValueAndGradient lagrange_along_axis(int axis, std::span<const double> nodes, std::size_t k,
                                     const Point &point)
{
  assert(k < nodes.size());
  const ValueAndGradient x = coordinate(axis, point);
  ValueAndGradient result;
  for (std::size_t m = 0; m < nodes.size(); ++m)
    if (m != k) {
      const double distance = nodes[k] - nodes[m];
      result =
          result * ValueAndGradient{(x.value - nodes[m]) / distance, 1 / distance * x.gradient};
    }
  return result;
}

ValueAndGradient lagrange(CellType type, int degree, const Point &node, const Point &point)
{
  assert(degree >= 1);
  ValueAndGradient result;
  switch (type) {
  case CellType::tetrahedron:
    for (int v = 0; v < 4; ++v)
      result = result * silvester(barycentric(v, point), barycentric(v, node).value, degree);
    return result;
  case CellType::hexahedron:
    for (int axis = 0; axis < 3; ++axis)
      result = result * lagrange_along_axis(axis, degree, node, point);
    return result;
  case CellType::prism:
    return silvester(complement(coordinate(0, point) + coordinate(1, point)), 1 - node[0] - node[1],
                     degree) *
           silvester(coordinate(0, point), node[0], degree) *
           silvester(coordinate(1, point), node[1], degree) *
           lagrange_along_axis(2, degree, node, point);
  case CellType::pyramid:
    break;
  }
  return pyramid_lagrange(degree, node, point);
}

// Inlining lets the compiler drop the gradients, on a path that refinement takes for every node.
[[gnu::flatten]] std::vector<double> shape_values(CellType type, int degree, const Point &point)
{
  const std::vector<Point> &nodes = reference_nodes(type, degree);
  std::vector<double> values(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node)
    values[node] = lagrange(type, degree, nodes[node], point).value;
  return values;
}

} // namespace curlew::mesh
