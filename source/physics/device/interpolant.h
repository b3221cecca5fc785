#pragma once

#include <curlew/fem/cell_values.h>
#include <curlew/fem/interpolation.h>

#include <vector>

namespace curlew::physics::device {

/// Nedelec's interpolant of a vector potential in some cells. It is stored cell by cell, so that it
/// need not repeat across periodic sides, and each cell may have a gauge of its own.
///
/// A shield cancels an applied field by the unknown potential. It can do so only if the applied
/// potential is a function of the edge space too, which not even that of a uniform field is on a
/// curved cell.
class Interpolant {
public:
  /// The cells are ascending, and `potential_in` gives the function for each. Collective, since a
  /// function may throw.
  Interpolant(const fem::Space &space, std::vector<int> cells,
              const std::function<fem::VectorFunction(int cell)> &potential_in);

  /// The cell's coefficients; empty if it is not one of the cells.
  std::span<const double> cell_coefficients(int cell) const;

private:
  std::vector<int> members;
  std::vector<std::size_t> starts{0}; ///< of each member's coefficients, and their end
  std::vector<double> coefficients;
};

} // namespace curlew::physics::device
