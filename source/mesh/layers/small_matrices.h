#pragma once

#include <curlew/linalg/vector3.h>

#include <algorithm>
#include <vector>

namespace curlew::mesh {

inline constexpr Matrix3 identity_matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/// Adds factor a b^T to the matrix.
inline void add_dyad(Matrix3 &matrix, double factor, const Vector3 &a, const Vector3 &b)
{
  for (int column = 0; column < 3; ++column)
    matrix[column] += factor * b[column] * a;
}

inline Matrix3 sum_of(const Matrix3 &a, const Matrix3 &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

/// A B
inline Matrix3 composed(const Matrix3 &a, const Matrix3 &b)
{
  return {product(a, b[0]), product(a, b[1]), product(a, b[2])};
}

inline double determinant(const Matrix3 &m)
{
  return dot(m[0], cross(m[1], m[2]));
}

/// Solves (M + shift I) x = right.
inline Vector3 solve_shifted(Matrix3 m, double shift, const Vector3 &right)
{
  for (int k = 0; k < 3; ++k)
    m[k][k] += shift;
  return 1 / determinant(m) *
         transposed_product({cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])}, right);
}

/// The projection onto the directions that are at right angles to all vectors v in a sum of dyads
/// v v^T. A direction whose share of that sum is below `tolerance` is not counted among them.
inline Matrix3 projection_across(Matrix3 dyads, double tolerance)
{
  const double least = tolerance * (dyads[0][0] + dyads[1][1] + dyads[2][2]);
  Matrix3 projection = identity_matrix;
  for (int rank = 0; rank < 3; ++rank) {
    const int pivot = std::ranges::max(std::array{0, 1, 2}, {}, [&](int k) { return dyads[k][k]; });
    if (dyads[pivot][pivot] <= least)
      break;
    const Vector3 column = dyads[pivot], axis = product(projection, column);
    add_dyad(dyads, -1 / column[pivot], column, column);
    add_dyad(projection, -1 / dot(axis, axis), axis, axis);
  }
  return projection;
}

} // namespace curlew::mesh
