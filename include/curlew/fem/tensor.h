#pragma once

#include <curlew/linalg/vector3.h>

#include <array>

namespace curlew::fem {

struct SymmetricTensor {
  double xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;

  bool operator==(const SymmetricTensor &) const = default;
};

inline SymmetricTensor scaled(double factor, const SymmetricTensor &t)
{
  return {factor * t.xx, factor * t.yy, factor * t.zz, factor * t.xy, factor * t.xz, factor * t.yz};
}

/// The smallest and the largest eigenvalue of a positive semi-definite tensor.
std::array<double, 2> extreme_eigenvalues(const SymmetricTensor &tensor);

/// An R with R^T R = tensor, which must be positive semi-definite.
Matrix3 square_root(const SymmetricTensor &tensor);

} // namespace curlew::fem
