#pragma once

#include "contender.h"
#include "lagrange.h"

#include <curlew/fem/interpolation.h>

namespace curlew::benchmark {

/// The Lagrange space of the edge elements' order, and the matrices from it to the free unknowns.
/// Nodes on the boundary are included. All functions are collective.
class NodalSpace {
public:
  explicit NodalSpace(const Problem &problem);

  /// The nodes are numbered in step with the unknowns, so that a rank owns those near its rows.
  const Distribution &nodes() const { return distribution; }

  /// The discrete gradient G.
  Rows gradient() const;

  /// Pi_x, Pi_y or Pi_z: the edge interpolants of each nodal function times this unit vector.
  Rows interpolation(int axis) const;

private:
  /// Fills the interpolants of a cell's nodal functions, one after the other.
  using CellColumns = std::function<void(int cell, std::vector<double> &columns)>;

  Rows collect(const CellColumns &cell_columns) const;

  const Problem *problem;
  LagrangeElement element;
  std::vector<fem::EntityInterpolation> entities;
  std::vector<GlobalIndex> rows; ///< for each function of each cell; -1 if it is fixed
  Distribution distribution;     ///< its copies are the nodes of each cell
};

} // namespace curlew::benchmark
