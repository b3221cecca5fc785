#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/mesh/cells.h>

#include <vector>

namespace curlew::fem {

/// Points of a reference cell, with positive weights. Points that serve only for evaluating a field
/// have no weights.
struct Quadrature {
  std::vector<Vector3> points; ///< coordinates beyond the dimension are zero
  std::vector<double> weights;

  bool operator==(const Quadrature &) const = default;
  int size() const { return static_cast<int>(points.size()); }
};

/// One for each type of cell that is met.
using Quadratures = mesh::ByCellType<Quadrature>;

// Each rule is exact up to the degree; on squares and cubes, up to that degree in each variable,
// and on a pyramid in each collapsed coordinate. Those of degree 1 have one point.
Quadrature edge_quadrature(int degree);
Quadrature face_quadrature(int n_corners, int degree);
Quadrature cell_quadrature(mesh::CellType type, int degree);

/// A rule for each type of cell in the mesh. In a section, the points lie on the base of the cell.
Quadratures cell_quadratures(const mesh::CellKinds &kinds, int degree);

} // namespace curlew::fem
