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

inline SymmetricTensor operator+(const SymmetricTensor &a, const SymmetricTensor &b)
{
  return {a.xx + b.xx, a.yy + b.yy, a.zz + b.zz, a.xy + b.xy, a.xz + b.xz, a.yz + b.yz};
}

inline Vector3 product(const SymmetricTensor &t, const Vector3 &a)
{
  return {t.xx * a[0] + t.xy * a[1] + t.xz * a[2], t.xy * a[0] + t.yy * a[1] + t.yz * a[2],
          t.xz * a[0] + t.yz * a[1] + t.zz * a[2]};
}

using curlew::operator+, curlew::product; // those of vectors, which the two above would hide

/// The tensor with one eigenvalue along an axis of any length, and another across it. If the axis
/// is zero, the second holds in all directions.
SymmetricTensor uniaxial(const Vector3 &axis, double along, double across);

/// The tensor must be positive definite.
SymmetricTensor inverse(const SymmetricTensor &tensor);

/// The smallest and the largest eigenvalue of a positive semi-definite tensor.
std::array<double, 2> extreme_eigenvalues(const SymmetricTensor &tensor);

/// An R with R^T R = tensor, which must be positive semi-definite.
Matrix3 square_root(const SymmetricTensor &tensor);

} // namespace curlew::fem
