#pragma once

#include <curlew/fem/geometry.h>
#include <curlew/fem/interpolation.h>

#include <functional>

namespace curlew::fem {

using VectorFunction = std::function<Vector(const Vector &point)>;

/// Nedelec's interpolant on the Dirichlet boundary.
class BoundaryInterpolation {
public:
  explicit BoundaryInterpolation(const Space &space);

  /// Sets field.fixed. Not collective.
  void interpolate(const VectorFunction &data, Field &field);

private:
  const Space *owner;
  std::vector<EntityInterpolation> entities;
  std::vector<Geometry> samples; ///< at the points of each entity
};

} // namespace curlew::fem
