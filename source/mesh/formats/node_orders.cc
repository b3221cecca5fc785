#include "mesh/cells/cell_geometry.h"
#include "node_orders.h"

#include <algorithm>
#include <bit>
#include <cassert>

namespace curlew::mesh {
namespace {

using Lists = std::vector<std::vector<int>>;

/// The entities of a cell, as the Gmsh reference manual gives them under "Node ordering".
struct GmshCell {
  std::vector<int> vertices; ///< our number for each of Gmsh's
  Lists edges, faces;        ///< in Gmsh's numbers of the vertices
};

GmshCell gmsh_cell(CellType type)
{
  // clang-format off
  switch (type) {
  case CellType::tetrahedron:
    return {{0, 1, 2, 3}, {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
            {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}};
  case CellType::hexahedron:
    return {{0, 1, 3, 2, 4, 5, 7, 6},
            {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
            {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}};
  case CellType::prism:
    return {{0, 1, 2, 3, 4, 5}, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
            {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}};
  case CellType::pyramid:
    break;
  }
  return {{0, 1, 3, 2, 4}, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
          {{0, 1, 4}, {3, 0, 4}, {1, 2, 4}, {2, 3, 4}, {0, 3, 2, 1}}};
  // clang-format on
}

} // namespace

std::vector<int> order_of_nodes(CellType type, int degree, std::span<const Point> places)
{
  std::vector<int> order(reference_cell(type).n_nodes(degree), -1);
  for (int index = 0; index < std::ssize(places); ++index)
    order[node_at(type, degree, places[index])] = index;
  return order;
}

std::vector<int> order_of_nodes(CellType type, std::span<const std::array<int, 3>> halves)
{
  std::vector<Point> places;
  for (const auto &[x, y, z] : halves)
    places.push_back({x / 2.0, y / 2.0, z / 2.0});
  return order_of_nodes(type, std::ssize(halves) == reference_cell(type).n_vertices ? 1 : 2,
                        places);
}

// Up to the third degree, the nodes inside an entity are its centre, or one towards each vertex.
std::vector<int> gmsh_order(CellType type, int degree, int n_nodes)
{
  const GmshCell cell = gmsh_cell(type);
  std::vector<Point> places;
  for (const int vertex : cell.vertices)
    places.push_back(reference_vertex(type, vertex));
  const auto add_inside = [&](std::span<const int> corners) {
    const Point centre = mean(places, corners);
    if (degree == (corners.size() == 3 ? 3 : 2))
      places.push_back(centre);
    else if (degree == 3)
      for (const int corner : corners)
        places.push_back(centre + 1.0 / 3 * (places[corner] - centre));
  };
  std::ranges::for_each(cell.edges, add_inside);
  std::ranges::for_each(cell.faces, add_inside);
  if (type == CellType::hexahedron)
    add_inside(std::array{0, 1, 2, 3, 4, 5, 6, 7});
  const std::vector<Point> &ours = reference_nodes(type, degree);
  places.insert(places.end(), ours.begin() + std::ssize(places), ours.end());
  places.resize(n_nodes);
  return order_of_nodes(type, degree, places);
}

// A serendipity map has the weights -1/4 for the vertices and 1/2 for the middles of the edges at
// the centre of a quadrangle. At the centre of a hexahedron they are -1/4 and 1/4.
void complete_nodes(CellType type, std::span<int> nodes, std::vector<Point> &points)
{
  for (const Entity &entity : entities(type)) {
    const bool has_node = entity.dimension == 2
                              ? std::popcount(entity.vertices) == 4
                              : entity.dimension == 3 && type == CellType::hexahedron;
    if (!has_node)
      continue;
    Point point{};
    for (int given = 0; const Entity &part : entities(type))
      if (const int node = part.dimension < 2 ? nodes[given++] : -1;
          node >= 0 && (part.vertices & ~entity.vertices) == 0)
        point += (part.dimension == 0 ? -0.25 : entity.dimension == 2 ? 0.5 : 0.25) * points[node];
    *std::ranges::find(nodes, -1) = static_cast<int>(points.size());
    points.push_back(point);
  }
}

} // namespace curlew::mesh
