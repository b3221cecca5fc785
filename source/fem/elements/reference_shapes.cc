#include "reference_shapes.h"

#include <curlew/mesh/lagrange_shapes.h>

#include <utility>

namespace curlew::fem {
namespace {

using mesh::CellType, mesh::ValueAndGradient, mesh::reference_vertex;

/// The bubbles are this multiple of the integrated Legendre polynomials. It gives the first one,
/// -6 t (1 - t), the mean -1.
constexpr double bubble_scale = 3;

/// An edge's functions are those of a segment with these two barycentric coordinates, times a blend
/// that is 1 on the edge.
struct EdgeCoordinates {
  ValueAndGradient from, to, blend{};
};

EdgeCoordinates edge_coordinates(CellType type, int from, int to, const Vector3 &point)
{
  const ValueAndGradient one;
  const Vector3 start = reference_vertex(type, from), end = reference_vertex(type, to);
  const auto hat = [&](const Vector3 &vertex, const Vector3 &at) {
    return mesh::lagrange(type, 1, vertex, at);
  };
  const auto along = [&](int axis) { return mesh::lagrange_along_axis(axis, 1, start, point); };
  const int axis = end[0] != start[0] ? 0 : end[1] != start[1] ? 1 : 2;
  if (type == CellType::hexahedron)
    return {along(axis), one - along(axis), along((axis + 1) % 3) * along((axis + 2) % 3)};
  if (type == CellType::prism) {
    const auto in_triangle = [&](int vertex) {
      return hat(reference_vertex(type, vertex % 3), point) +
             hat(reference_vertex(type, vertex % 3 + 3), point);
    };
    return axis == 2 ? EdgeCoordinates{along(2), one - along(2), in_triangle(from)}
                     : EdgeCoordinates{in_triangle(from), in_triangle(to), along(2)};
  }
  if (type == CellType::pyramid && end[2] == 0) {
    const auto collapsed = mesh::collapsed_coordinates(point);
    const ValueAndGradient &t = collapsed[axis], &across = collapsed[1 - axis], &w = collapsed[2];
    return {w * (one - t), w * t, start[1 - axis] == 0 ? one - across : across};
  }
  return {hat(start, point), hat(end, point)};
}

} // namespace

Chart Chart::through(CellType type, int from, int first, int second)
{
  const Vector3 start = reference_vertex(type, from);
  return {start,
          {reference_vertex(type, first) - start, reference_vertex(type, second) - start, {}}};
}

Chart Chart::edge(CellType type, int edge)
{
  const auto &ends = mesh::reference_cell(type).edges[edge];
  return through(type, ends[0], ends[1], ends[0]);
}

Chart Chart::face(CellType type, int face, int symmetry)
{
  const std::span<const int> corners = mesh::reference_cell(type).corners(face);
  const int from = symmetry / 2;
  const std::array<int, 2> next = neighbours_in_face(static_cast<int>(corners.size()), from);
  return through(type, corners[from], corners[next[symmetry % 2]], corners[next[1 - symmetry % 2]]);
}

Chart Chart::parent_chart(int corner) const
{
  return {2 * origin - reference_vertex(CellType::hexahedron, corner),
          {2 * along[0], 2 * along[1], 2 * along[2]}};
}

std::vector<Vector3> Chart::map(std::span<const Vector3> parameters) const
{
  std::vector<Vector3> points;
  for (const Vector3 &p : parameters)
    points.push_back(origin + product(along, p));
  return points;
}

ValueAndGradient legendre(int n, const ValueAndGradient &x, const ValueAndGradient &s)
{
  ValueAndGradient previous{.value = 0}, current;
  for (int m = 0; m < n; ++m)
    previous =
        std::exchange(current, 1.0 / (m + 1) * ((2 * m + 1) * x * current - m * s * s * previous));
  return current;
}

Vector3 edge_function(CellType type, int edge, int k, const Vector3 &point)
{
  const auto [from, to] = mesh::reference_cell(type).edges[edge];
  const auto [a, b, blend] = edge_coordinates(type, from, to, point);
  if (k == 0)
    return blend.value * (a.value * b.gradient - b.value * a.gradient);

  // The bubble is s^(k + 1) L(x / s), where L is the integral of P_k.
  const ValueAndGradient x = b - a, s = b + a;
  const ValueAndGradient integral =
      1.0 / (2 * k + 1) * (legendre(k + 1, x, s) - s * s * legendre(k - 1, x, s));
  return bubble_scale * (integral * blend).gradient;
}

} // namespace curlew::fem
