#pragma once

#include <array>
#include <cmath>

/// Vectors and matrices in three dimensions.
namespace curlew::fem {

using Vector = std::array<double, 3>;
using Matrix = std::array<Vector, 3>; ///< by columns

struct SymmetricTensor {
  double xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;
};

inline double dot(const Vector &a, const Vector &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline double norm(const Vector &a)
{
  return std::sqrt(dot(a, a));
}

inline Vector cross(const Vector &a, const Vector &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Vector scaled(double factor, const Vector &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

/// a + factor b
inline Vector plus(const Vector &a, double factor, const Vector &b)
{
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

/// a - b
inline Vector difference(const Vector &a, const Vector &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

/// M a
inline Vector product(const Matrix &m, const Vector &a)
{
  return plus(plus(scaled(a[0], m[0]), a[1], m[1]), a[2], m[2]);
}

/// M^T a
inline Vector transposed_product(const Matrix &m, const Vector &a)
{
  return {dot(m[0], a), dot(m[1], a), dot(m[2], a)};
}

/// The smallest and the largest eigenvalue of a positive semi-definite tensor.
std::array<double, 2> extreme_eigenvalues(const SymmetricTensor &tensor);

/// An R with R^T R = tensor, which must be positive semi-definite.
Matrix square_root(const SymmetricTensor &tensor);

} // namespace curlew::fem
