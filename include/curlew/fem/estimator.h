#pragma once

#include <curlew/fem/cell_values.h>

namespace curlew::fem {

/// A solution of curl(alpha curl u) + beta u = f at one point, written as curl flux = current. The
/// flux has no tangential part on the walls that are not fixed. Where alpha is zero, u has no
/// curl, and the flux is not looked at.
struct PointState {
  Vector3 flux{};    ///< alpha curl u
  Vector3 current{}; ///< f - beta u
  double alpha = 0, beta = 0;
  double energy = 0; ///< alpha |curl u|^2 + beta |u|^2

  // A nonlinear flux may answer a change along a unit vector with a slope other than alpha.
  Vector3 axis{}; ///< zero if there is none
  double slope = 0;
};

/// Gives the state at all points of `values`, which has the points of CellValues(space).
using StateSampler = std::function<void(const CellValues &values, std::span<PointState> states)>;

/// The squares of the error's energy norm in this rank's cells, relative to the solution's in the
/// whole mesh. Its `parts` are the solution itself, or its real and its imaginary part. The method
/// is in docs/reference/adaptation.md. Collective.
std::vector<double> estimate_errors(const Space &space, std::span<const StateSampler> parts);

} // namespace curlew::fem
