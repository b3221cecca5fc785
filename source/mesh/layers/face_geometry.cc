#include "face_geometry.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/cells/small_matrices.h"
#include "mesh/hash.h"

#include <curlew/mesh/shared_entities.h>

#include <algorithm>
#include <cmath>
#include <functional>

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

/// The points lie just inside the cell. The map of a pyramid has no derivative at the apex, but a
/// limit from each direction, so the apex is approached from all the other points.
const std::vector<ShapeGradients> &gradients_next_to_nodes(CellType type, int degree)
{
  static ByCellType<std::array<std::vector<ShapeGradients>, max_geometry_degree>> known;
  std::vector<ShapeGradients> &table = known[type][degree - 1];
  if (!table.empty())
    return table;
  const auto next_to = [](const Point &place, const Point &from) {
    return place + 1e-2 * (from - place);
  };
  for (const Point &node : reference_nodes(type, degree)) {
    const Point point = next_to(node, entities(type).back().centre);
    table.push_back(shape_gradients(type, degree, point));
    if (type == CellType::pyramid)
      table.push_back(shape_gradients(type, degree, next_to(reference_vertex(type, 4), point)));
  }
  return table;
}

} // namespace

FaceKeys::FaceKeys(const Mesh &the_mesh) : mesh(the_mesh)
{
  for (const Image &image : mesh.periodicity.images)
    if (image.dimension == 2)
      orbits[{image.cell, image.index}] = image.orbit;
}

std::uint64_t FaceKeys::operator()(int cell, int face) const
{
  if (const auto orbit = orbits.find({cell, face}); orbit != orbits.end())
    return hash(1, orbit->second);
  std::uint64_t key = 0;
  for (const int vertex : mesh.reference(cell).corners(face))
    key += hash(0, mesh.vertex_ids[mesh.vertices_of(cell)[vertex]]);
  return key;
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

std::vector<int> mark_vertices_of_faces(const Mesh &mesh, const EntitySets &faces)
{
  std::vector<int> marks(mesh.nodes.size());
  for_each_face(mesh, faces, [&](int cell, int face) {
    for (const int vertex : cycle_of(mesh, cell, face))
      marks[mesh.vertices_of(cell)[vertex]] = 1;
  });
  combine(mesh.shared_vertices, marks, std::bit_or());
  return marks;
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
