#pragma once

#include <curlew/mesh/lagrange_shapes.h>

#include <vector>

namespace curlew::mesh {

inline Point mean(std::span<const Point> points, std::span<const int> chosen)
{
  Point sum{};
  for (const int index : chosen)
    sum = sum + points[index];
  return 1.0 / static_cast<double>(chosen.size()) * sum;
}

/// A vertex, an edge, a face or the cell itself.
struct Entity {
  int dimension = 0;
  int index = 0;         ///< among those of its dimension
  unsigned vertices = 0; ///< a bit for each
  Point centre{};        ///< in the reference cell
  EntitySet itself;      ///< empty for the cell
  EntitySet closure;     ///< with its own edges and vertices
};

/// The entities of a cell, by ascending dimension.
const std::vector<Entity> &entities(CellType type);

const Entity &entity_of(CellType type, int dimension, int index);

/// The index in entities() of the smallest one that has all these vertices.
int smallest_entity_with(CellType type, unsigned vertices);

/// The vertices of the smallest entity that holds a point of the reference cell, a bit for each.
unsigned support_of(CellType type, const Point &point);

/// Each type of cell has another number of vertices.
CellType type_with_vertices(int n_vertices);

/// The order of nodes that turns a cell into its mirror image.
std::vector<int> mirrored_nodes(CellType type, int degree);

enum class Shape {
  sound,
  inverted, ///< sound if it is mirrored
  broken    ///< flat or tangled
};

/// Judges cells by the sign of their Jacobian at the points of a low-order Gauss rule.
class ShapeTest {
public:
  ShapeTest(CellType type, int degree);

  Shape operator()(std::span<const Point> points, std::span<const int> cell_nodes) const;

private:
  std::vector<std::vector<Point>> gradients; ///< [sample][node]
};

} // namespace curlew::mesh
