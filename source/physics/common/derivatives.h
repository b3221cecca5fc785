#pragma once

#include <curlew/fem/interpolation.h>

namespace curlew::physics {

/// The magnitudes of a field's derivatives at a point.
struct Derivatives {
  double divergence = 0, curl = 0;

  /// The sum of the magnitudes of the three partial derivatives, plus their round-off. It is the
  /// scale against which a divergence or a curl is large or small.
  double variation = 0;
};

/// Takes central differences with this step.
Derivatives differentiate(const fem::VectorFunction &field, const Point &point, double step);

} // namespace curlew::physics
