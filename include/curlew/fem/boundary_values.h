#pragma once

#include <curlew/fem/interpolation.h>

namespace curlew::fem {

/// Nedelec's interpolant on the Dirichlet boundary.
class BoundaryInterpolation {
public:
  /// The margin sets the degree of the quadrature, as in CellInterpolation.
  explicit BoundaryInterpolation(const Space &space, int margin = CellInterpolation::usual_margin);

  /// Sets field.fixed. Not collective.
  void interpolate(const VectorFunction &data, Field &field);

private:
  const Space *owner;
  CellInterpolation cell_interpolation;
};

} // namespace curlew::fem
