#include "cell_geometry.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

unsigned bits_of(std::span<const int> vertices)
{
  unsigned bits = 0;
  for (const int vertex : vertices)
    bits |= vertex < 0 ? 0 : 1U << vertex;
  return bits;
}

std::vector<Entity> list_entities(CellType type)
{
  const ReferenceCell &cell = reference_cell(type);
  std::vector<Entity> list;
  const auto add = [&](int dimension, int index, unsigned vertices) -> EntitySet & {
    return list.emplace_back(Entity{dimension, index, vertices, {}, {}, {}}).itself;
  };
  for (int v = 0; v < cell.n_vertices; ++v)
    add(0, v, 1U << v).add_vertex(v);
  for (int e = 0; e < cell.n_edges(); ++e)
    add(1, e, bits_of(cell.edges[e])).add_edge(e);
  for (int f = 0; f < cell.n_faces(); ++f)
    add(2, f, bits_of(cell.faces[f])).add_face(f);
  add(3, 0, (1U << cell.n_vertices) - 1);

  for (Entity &entity : list)
    for (const Entity &part : list) {
      if ((part.vertices & ~entity.vertices) != 0)
        continue;
      entity.closure |= part.itself;
      if (part.dimension == 0)
        entity.centre = entity.centre +
                        1.0 / std::popcount(entity.vertices) * reference_vertex(type, part.index);
    }
  return list;
}

std::vector<Point> gauss_points(CellType type, int degree)
{
  if (type == CellType::tetrahedron && degree == 1)
    return {{0.25, 0.25, 0.25}};
  // The points of these rules are the vertices, drawn towards the centre.
  const double shrink = 1 / std::sqrt(type == CellType::tetrahedron ? 5.0 : 3.0);
  const Point centre = entities(type).back().centre;
  std::vector<Point> points(reference_cell(type).n_vertices);
  for (int v = 0; v < std::ssize(points); ++v)
    points[v] = centre + shrink * (reference_vertex(type, v) - centre);
  return points;
}

} // namespace

const std::vector<Entity> &entities(CellType type)
{
  static const auto lists = [] {
    ByCellType<std::vector<Entity>> all;
    for (const CellType each : all_cell_types)
      all[each] = list_entities(each);
    return all;
  }();
  return lists[type];
}

const Entity &entity_of(CellType type, int dimension, int index)
{
  const ReferenceCell &cell = reference_cell(type);
  return entities(
      type)[(dimension > 0 ? cell.n_vertices : 0) + (dimension > 1 ? cell.n_edges() : 0) + index];
}

int smallest_entity_with(CellType type, unsigned vertices)
{
  assert(vertices >> reference_cell(type).n_vertices == 0);
  const std::vector<Entity> &list = entities(type);
  const auto holds = [&](const Entity &entity) { return (vertices & ~entity.vertices) == 0; };
  return std::ranges::find_if(list, holds) - list.begin();
}

unsigned support_of(CellType type, const Point &point)
{
  constexpr double round_off = 1e-13;
  unsigned support = 0;
  for (int v = 0; const double weight : shape_values(type, 1, point))
    support |= static_cast<unsigned>(weight > round_off) << v++;
  return support;
}

CellType type_with_vertices(int n_vertices)
{
  return *std::ranges::find(all_cell_types, n_vertices,
                            [](CellType type) { return reference_cell(type).n_vertices; });
}

std::vector<int> mirrored_nodes(CellType type, int degree)
{
  std::vector<int> order;
  for (const auto &[x, y, z] : reference_nodes(type, degree))
    order.push_back(node_at(type, degree, {y, x, z}));
  return order;
}

ShapeTest::ShapeTest(CellType type, int degree)
{
  for (const Point &sample : gauss_points(type, degree)) {
    std::vector<Vector3> &at_sample = gradients.emplace_back();
    for (const Point &node : reference_nodes(type, degree))
      at_sample.push_back(lagrange(type, degree, node, sample).gradient);
  }
}

Shape ShapeTest::operator()(std::span<const Point> points, std::span<const int> cell_nodes) const
{
  constexpr double flat = 1e-12; // the volume over that of a brick with the same edge lengths
  std::size_t n_positive = 0, n_negative = 0;
  for (const std::vector<Point> &gradient : gradients) {
    std::array<Point, 3> tangents{};
    for (std::size_t node = 1; node < gradient.size(); ++node) {
      const Point offset = points[cell_nodes[node]] - points[cell_nodes[0]];
      for (int axis = 0; axis < 3; ++axis)
        tangents[axis] = tangents[axis] + gradient[node][axis] * offset;
    }
    const auto &[a, b, c] = tangents;
    const double jacobian = dot(cross(a, b), c);
    const double floor = flat * std::sqrt(dot(a, a) * dot(b, b) * dot(c, c));
    n_positive += jacobian > floor ? 1 : 0;
    n_negative += jacobian < -floor ? 1 : 0;
  }
  if (n_positive == gradients.size())
    return Shape::sound;
  return n_negative == gradients.size() ? Shape::inverted : Shape::broken;
}

} // namespace curlew::mesh
