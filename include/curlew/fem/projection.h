#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/fem/quadrature.h>
#include <curlew/fem/space.h>

namespace curlew::fem {

/// Adds an amount to the entry of each of a cell's free unknowns, whatever its sign.
void add_unsigned(const Space &space, bddc::SubdomainVectors &additive, int cell,
                  std::span<const double> amounts);

/// Makes one field of an edge space out of a field in each cell, which need not fit its
/// neighbours'. Each is projected onto its cell's element, and the cells around an unknown are
/// averaged. A field of the space stays as it is.
class AveragedProjection {
public:
  /// The rules must integrate the square of a function exactly. The space must outlive this.
  AveragedProjection(const Space &space, Quadratures rules);

  /// Adds a cell's field, given as J^T u at its points, with a positive weight in the average.
  void add(int cell, std::span<const Vector3> pulled_back, double weight);

  /// Once all cells have been added, returns the assembled free unknowns and starts afresh.
  /// Collective.
  bddc::SubdomainVectors take();

private:
  const std::vector<double> &matrix_for(int cell);

  const Space *owner;
  Quadratures quadratures;
  bddc::Interface interface;
  std::vector<std::vector<double>> matrices; ///< by element; a column for each component of a point
  bddc::SubdomainVectors sums, weights;
  std::vector<double> coefficients;
};

} // namespace curlew::fem
