#pragma once

#include <curlew/fem/element.h>

namespace curlew::fem {

/// One edge, face or interior of the reference cell in Nedelec's interpolation, which matches a
/// field's tangential moments on each in turn. That reproduces the fields of the space and keeps
/// gradients gradients. An entity's coefficients follow from the field on it alone, so all cells
/// and ranks agree on them.
struct EntityInterpolation {
  int first = 0, count = 0;     ///< the entity's functions
  std::vector<Vector3> points;  ///< where the field is sampled
  std::vector<double> weights;  ///< a column for each component at each point
  std::vector<double> coupling; ///< a column for each of the first functions, which are set before

  /// Sets the entity's coefficients from J^T u at the points, once those on its boundary are set.
  void apply(std::span<const Vector3> pulled_back, std::span<double> coefficients) const;
};

/// The entities that have functions, up to this dimension: edges (1), faces (2), the interior (3),
/// in the order in which they are to be set. Moments are integrated exactly up to the degree, which
/// must be at least twice the order.
std::vector<EntityInterpolation> entity_interpolations(const Element &element, int dimension,
                                                       int degree);

} // namespace curlew::fem
