#pragma once

#include <curlew/linalg/vector3.h>

#include <algorithm>

namespace curlew::mesh {

inline constexpr Matrix3 identity_matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

inline Vector3 normalised(const Vector3 &vector)
{
  return 1 / norm(vector) * vector;
}

inline Matrix3 transposed(const Matrix3 &m)
{
  return {{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}};
}

inline double trace(const Matrix3 &m)
{
  return m[0][0] + m[1][1] + m[2][2];
}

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

/// The product A B.
inline Matrix3 composed(const Matrix3 &a, const Matrix3 &b)
{
  return {product(a, b[0]), product(a, b[1]), product(a, b[2])};
}

inline double determinant(const Matrix3 &m)
{
  return dot(m[0], cross(m[1], m[2]));
}

/// Solves M x = right by Cramer's rule.
inline Vector3 solve_by_cramer(const Matrix3 &m, const Vector3 &right)
{
  return 1 / determinant(m) *
         transposed_product({cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])}, right);
}

/// Solves (M + shift I) x = right.
inline Vector3 solve_shifted(Matrix3 m, double shift, const Vector3 &right)
{
  for (int k = 0; k < 3; ++k)
    m[k][k] += shift;
  return solve_by_cramer(m, right);
}

/// The axis of a rotation, times twice the sine of its angle.
inline Vector3 axial_vector(const Matrix3 &r)
{
  return {r[1][2] - r[2][1], r[2][0] - r[0][2], r[0][1] - r[1][0]};
}

/// The angle of a rotation, from 0 to pi.
inline double rotation_angle(const Matrix3 &r)
{
  return std::atan2(norm(axial_vector(r)), trace(r) - 1);
}

/// Whether a rotation turns by less than 1e-5, since its trace is 3 - angle^2 for a small angle.
inline bool is_no_rotation(const Matrix3 &r)
{
  return trace(r) > 3 - 1e-10;
}

/// The projection onto the directions that are at right angles to all vectors v in a sum of dyads
/// v v^T. A direction whose share of that sum is below `tolerance` is not counted among them.
inline Matrix3 projection_across(Matrix3 dyads, double tolerance)
{
  const double least = tolerance * trace(dyads);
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
