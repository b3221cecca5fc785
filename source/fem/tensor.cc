#include <curlew/fem/tensor.h>

#include <algorithm>
#include <numbers>

namespace curlew::fem {
namespace {

Matrix3 as_matrix(const SymmetricTensor &t)
{
  return {{{t.xx, t.xy, t.xz}, {t.xy, t.yy, t.yz}, {t.xz, t.yz, t.zz}}};
}

} // namespace

SymmetricTensor uniaxial(const Vector3 &axis, double along, double across)
{
  const double magnitude = norm(axis), more = along - across;
  const auto [x, y, z] = magnitude > 0 ? 1 / magnitude * axis : Vector3{};
  return {.xx = across + more * x * x,
          .yy = across + more * y * y,
          .zz = across + more * z * z,
          .xy = more * x * y,
          .xz = more * x * z,
          .yz = more * y * z};
}

SymmetricTensor inverse(const SymmetricTensor &tensor)
{
  const auto [a, b, c] = as_matrix(tensor);
  const Vector3 x = cross(b, c), y = cross(c, a), z = cross(a, b);
  return scaled(1 / dot(a, x), {x[0], y[1], z[2], x[1], x[2], y[2]});
}

// With T = mean (I + spread B), the eigenvalues of B are 2 cos(angle + 2 pi k / 3).
std::array<double, 2> extreme_eigenvalues(const SymmetricTensor &tensor)
{
  const double mean = (tensor.xx + tensor.yy + tensor.zz) / 3;
  if (mean <= 0)
    return {0, 0};
  Matrix3 b = as_matrix(tensor);
  for (int i = 0; i < 3; ++i) {
    b[i] = {b[i][0] / mean, b[i][1] / mean, b[i][2] / mean};
    b[i][i] -= 1;
  }
  const double spread = std::sqrt((dot(b[0], b[0]) + dot(b[1], b[1]) + dot(b[2], b[2])) / 6);
  if (spread < 1e-15)
    return {mean, mean};
  const double determinant = dot(b[0], cross(b[1], b[2])) / (spread * spread * spread);
  const double angle = std::acos(std::clamp(determinant / 2, -1.0, 1.0)) / 3;
  const double least = 1 + 2 * spread * std::cos(angle + 2 * std::numbers::pi / 3);
  return {least > 1e-14 ? mean * least : 0, // a smaller one is the round-off of zero
          mean * (1 + 2 * spread * std::cos(angle))};
}

// Cholesky's method; pivoting lets it end at the rank of a singular tensor.
Matrix3 square_root(const SymmetricTensor &tensor)
{
  Matrix3 rest = as_matrix(tensor);
  const double negligible = 1e-15 * (tensor.xx + tensor.yy + tensor.zz);
  Matrix3 root{};
  for (int row = 0; row < 3; ++row) {
    int pivot = 0;
    for (int i = 1; i < 3; ++i)
      if (rest[i][i] > rest[pivot][pivot])
        pivot = i;
    if (rest[pivot][pivot] <= negligible)
      break;
    const Vector3 r = 1 / std::sqrt(rest[pivot][pivot]) * rest[pivot];
    for (int i = 0; i < 3; ++i) {
      root[i][row] = r[i];
      rest[i] = rest[i] - r[i] * r;
    }
  }
  return root;
}

} // namespace curlew::fem
