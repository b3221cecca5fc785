#pragma once

#include <curlew/mesh/reference_cell.h>

#include <vector>

// Lagrange functions on the reference cell, for the geometry and for nodal elements.

namespace curlew::mesh {

inline constexpr int max_lagrange_degree = 5;

/// A function at one point of the reference cell.
struct ValueAndGradient {
  double value = 1;
  Vector3 gradient{};

  friend ValueAndGradient operator*(const ValueAndGradient &f, const ValueAndGradient &g)
  {
    return {f.value * g.value, g.value * f.gradient + f.value * g.gradient};
  }
  friend ValueAndGradient operator*(double factor, const ValueAndGradient &f)
  {
    return {factor * f.value, factor * f.gradient};
  }
  friend ValueAndGradient operator+(const ValueAndGradient &f, const ValueAndGradient &g)
  {
    return {f.value + g.value, f.gradient + g.gradient};
  }
  friend ValueAndGradient operator-(const ValueAndGradient &f, const ValueAndGradient &g)
  {
    return {f.value - g.value, f.gradient - g.gradient};
  }
};

inline const Point &reference_vertex(CellType type, int vertex)
{
  return reference_cell(type).vertices[vertex];
}

/// Equally spaced nodes: the vertices, then those inside each edge, each face and the cell.
const std::vector<Point> &reference_nodes(CellType type, int degree);

/// The index of the reference node that is nearest to a point.
int node_at(CellType type, int degree, const Point &point);

/// The function x, y or z.
ValueAndGradient coordinate(int axis, const Point &point);

/// The coordinates in which a pyramid is the unit cube: x / w, y / w and w = 1 - z. The apex is
/// taken as approached along the middle.
std::array<ValueAndGradient, 3> collapsed_coordinates(const Point &point);

/// The barycentric coordinate of a vertex of the reference tetrahedron.
ValueAndGradient barycentric(int vertex, const Point &point);

/// The factor of a hexahedron's Lagrange function that depends on one coordinate.
ValueAndGradient lagrange_along_axis(int axis, int degree, const Point &node, const Point &point);

/// The polynomial in one coordinate that is 1 at nodes[k] and 0 at the others, however spaced.
ValueAndGradient lagrange_along_axis(int axis, std::span<const double> nodes, std::size_t k,
                                     const Point &point);

/// The function that is 1 at `node`, one of reference_nodes(), and 0 at the others. A pyramid's are
/// the rational ones of Bergot, Cohen and Durufle, which Gmsh uses too.
ValueAndGradient lagrange(CellType type, int degree, const Point &node, const Point &point);

/// The values of the functions of all nodes.
std::vector<double> shape_values(CellType type, int degree, const Point &point);

} // namespace curlew::mesh
