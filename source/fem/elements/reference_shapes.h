#pragma once

#include <curlew/fem/element.h>
#include <curlew/fem/quadrature.h>
#include <curlew/mesh/lagrange_shapes.h>

/// Closed formulas on the reference cell.
namespace curlew::fem {

/// The two corners of a face that its edges lead to from one.
inline std::array<int, 2> neighbours_in_face(int n_corners, int from)
{
  return n_corners == 4 ? std::array{from ^ 1, from ^ 2}
                        : std::array{(from + 1) % 3, (from + 2) % 3};
}

/// An entity of the reference cell as origin + along parameters. Unused directions are zero.
struct Chart {
  Vector3 origin;
  Matrix3 along;

  /// The chart from one vertex towards two others.
  static Chart through(mesh::CellType type, int from, int first, int second);
  static Chart edge(mesh::CellType type, int edge);
  static Chart face(mesh::CellType type, int face, int symmetry = 0); ///< see face_symmetry()
  static Chart cell() { return {{}, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}}; }

  /// The chart of the parent's entity, for the child at this vertex of a hexahedron.
  Chart parent_chart(int corner) const;

  std::vector<Vector3> map(std::span<const Vector3> parameters) const;
};

/// s^n P_n(x / s), for Legendre's polynomial P_n.
mesh::ValueAndGradient legendre(int n, const mesh::ValueAndGradient &x,
                                const mesh::ValueAndGradient &s = {});

/// The k-th function of an edge. The zeroth is Whitney's. The others are gradients of bubbles, and
/// have the tangential component 6 P_k(2 t - 1) along the edge, 0 < t < 1.
Vector3 edge_function(mesh::CellType type, int edge, int k, const Vector3 &point);

} // namespace curlew::fem
