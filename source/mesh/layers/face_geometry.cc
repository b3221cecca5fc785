#include "face_geometry.h"
#include "mesh/cells/cell_geometry.h"
#include "small_matrices.h"

#include <algorithm>
#include <cmath>

namespace curlew::mesh {
namespace {

using ShapeGradients = std::vector<Vector3>; ///< of each node's function, at one point

ShapeGradients shape_gradients(CellType type, int degree, const Point &point)
{
  ShapeGradients gradients;
  for (const Point &node : reference_nodes(type, degree))
    gradients.push_back(lagrange(type, degree, node, point).gradient);
  return gradients;
}

/// The points lie just inside the cell, since the map of a pyramid has no derivative at the apex.
const std::vector<ShapeGradients> &gradients_next_to_nodes(CellType type, int degree)
{
  static ByCellType<std::array<std::vector<ShapeGradients>, max_geometry_degree>> known;
  std::vector<ShapeGradients> &table = known[type][degree - 1];
  if (table.empty())
    for (const Point &node : reference_nodes(type, degree))
      table.push_back(
          shape_gradients(type, degree, node + 1e-2 * (entities(type).back().centre - node)));
  return table;
}

} // namespace

FlatFace::FlatFace(const Cells &mesh, int cell, int face)
{
  const std::span<const int> cycle = cycle_of(mesh, cell, face), vertices = mesh.vertices_of(cell);
  const int n = static_cast<int>(cycle.size());
  const auto corner = [&](int k) { return mesh.nodes[vertices[cycle[k % n]]]; };
  for (int k = 0; k < n; ++k) {
    centre += 1.0 / n * corner(k);
    const bool is_upright = mesh.kinds.is_section() && corner(k + 1)[2] * corner(k)[2] < 0;
    width = std::min(width, is_upright ? HUGE_VAL : norm(corner(k + 1) - corner(k)));
  }
  normal = 0.5 * cross(corner(2) - corner(0), corner(3) - corner(1));
  area = norm(normal);
  normal = 1 / area * normal;
  for (const int vertex : vertices)
    thickness += dot(centre - mesh.nodes[vertex], normal) / double(std::ssize(vertices) - n);
}

FaceCorner::FaceCorner(const Cells &mesh, int cell, int face, int vertex)
{
  const CellType type = mesh.cell_types[cell];
  const std::span<const int> cycle = cycle_of(mesh, cell, face), nodes = mesh.nodes_of(cell);
  const std::size_t n = cycle.size(), k = std::ranges::find(cycle, vertex) - cycle.begin();
  const int degree = mesh.geometry_degree();

  // The edge is the polynomial through its nodes, whose derivative at its start has these weights.
  constexpr std::array<std::array<double, 3>, 3> weights{{{1}, {4, -1}, {9, -4.5, 1}}};
  const auto tangent_to = [&](int end) {
    const Point &start = reference_vertex(type, vertex);
    Vector3 tangent{};
    for (int step = 1; step <= degree; ++step) {
      const Point place = start + 1.0 * step / degree * (reference_vertex(type, end) - start);
      tangent += weights[degree - 1][step - 1] *
                 (mesh.nodes[nodes[node_at(type, degree, place)]] - mesh.nodes[nodes[vertex]]);
    }
    return tangent;
  };
  const Vector3 next = tangent_to(cycle[(k + 1) % n]), last = tangent_to(cycle[(k + n - 1) % n]);
  normal = cross(next, last);
  angle = std::atan2(norm(normal), dot(next, last));
  normal = norm(normal) > 0 ? 1 / norm(normal) * normal : FlatFace(mesh, cell, face).normal;
}

std::vector<double> sample_jacobians(CellType type, int degree, std::span<const Point> nodes)
{
  std::vector<double> determinants;
  for (const ShapeGradients &gradients : gradients_next_to_nodes(type, degree)) {
    Matrix3 jacobian{};
    for (std::size_t node = 1; node < nodes.size(); ++node)
      add_dyad(jacobian, 1, nodes[node] - nodes[0], gradients[node]);
    determinants.push_back(determinant(jacobian));
  }
  return determinants;
}

} // namespace curlew::mesh
