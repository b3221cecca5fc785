#include "derivatives.h"

#include <cmath>

namespace curlew::physics {

Derivatives differentiate(const fem::VectorFunction &field, const Point &point, double step)
{
  double divergence = 0, variation = 1e-12 / step * norm(field(point));
  Vector3 curl{};
  for (int axis = 0; axis < 3; ++axis) {
    Vector3 unit{};
    unit[axis] = 1;
    const Vector3 derivative =
        0.5 / step * (field(point + step * unit) - field(point - step * unit));
    divergence += derivative[axis];
    curl += cross(unit, derivative);
    variation += norm(derivative);
  }
  return {std::abs(divergence), norm(curl), variation};
}

} // namespace curlew::physics
