#include "closed_forms.h"

#include <curlew/materials/constants.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::motion {
namespace {

using materials::mu0, std::numbers::pi;

/// A point that is nearer to an edge, relative to the body's size, counts as being this far away.
constexpr double nearest_to_edge = 1e-9;

/// Bulirsch's complete elliptic integral, from 0 to pi / 2 of
///
///     (a cos^2 + b sin^2) / ((cos^2 + p sin^2) (cos^2 + kc^2 sin^2)^(1/2)),
///
/// for positive kc and p. Unlike sums of K, E and Pi, it keeps its digits near the axis. Each of
/// Bartky's transformations doubles them.
double complete_elliptic_integral(double kc, double p, double a, double b)
{
  p = std::sqrt(p);
  b /= p;
  for (double arithmetic = 1, product = kc;;) {
    const double ratio = product / p, last_a = a, last_mean = arithmetic;
    a += b / p;
    b = 2 * (b + last_a * ratio);
    p += ratio;
    arithmetic += kc;
    if (!(std::abs(last_mean - kc) > 1e-8 * last_mean))
      return pi / 2 * (b + a * arithmetic) / (arithmetic * (arithmetic + p));
    kc = 2 * std::sqrt(product);
    product = kc * arithmetic;
  }
}

/// atan(numerator / denominator). Where that jumps, it takes the mean of both sides.
double angle_of_ratio(double numerator, double denominator)
{
  return denominator == 0 ? 0 : std::atan(numerator / denominator);
}

/// 1 inside an interval about the origin, 0 outside, and a half at its ends.
double share_inside(double coordinate, double half_length)
{
  return std::abs(coordinate) < half_length ? 1 : std::abs(coordinate) == half_length ? 0.5 : 0;
}

} // namespace

// The magnet is a solenoid, whose field is the difference of one expression at its two ends.
MagnetSample field_of_cylinder(double radius, double half_height, double remanence,
                               const Point &point)
{
  const double rho = std::hypot(point[0], point[1]), outer = radius + rho;
  double gamma = (radius - rho) / outer;
  if (std::abs(gamma) < nearest_to_edge)
    gamma = -nearest_to_edge;

  double radial = 0, axial = 0, azimuthal = 0;
  for (const double end : {-1.0, 1.0}) {
    const double z = point[2] - end * half_height, farthest = std::hypot(z, outer);
    const double kc = std::hypot(z, gamma * outer) / farthest;
    const double factor = -end * remanence * radius / (pi * farthest);
    const double cosine_part = complete_elliptic_integral(kc, 1, 1, 0);
    const double sine_part = complete_elliptic_integral(kc, 1, 0, 1);
    const double pole_part = complete_elliptic_integral(kc, gamma * gamma, 0, gamma);
    radial += factor * (cosine_part - sine_part);
    axial += factor * z / outer * (cosine_part + sine_part + (1 - gamma) * pole_part);
    azimuthal += factor * z * (sine_part - gamma * pole_part);
  }

  const double cosine = rho > 0 ? point[0] / rho : 0, sine = rho > 0 ? point[1] / rho : 0;
  const Vector3 B{radial * cosine, radial * sine, axial};
  const double inside = gamma > 0 ? share_inside(point[2], half_height) : 0;
  return {B,
          1 / mu0 * (B - Vector3{0, 0, inside * remanence}),
          {-azimuthal * sine, azimuthal * cosine, 0}};
}

// With the body's Newtonian potential N, the integral of 1 / (4 pi distance) over it, A is
// grad N x Br and mu0 H is grad(grad N . Br). Both are sums over the corners.
MagnetSample field_of_box(const Vector3 &half_sides, const Vector3 &remanence, const Point &point)
{
  const double least = nearest_to_edge * norm(half_sides);
  Vector3 gradient{}, mu0_H{};
  for (int corner = 0; corner < 8; ++corner) {
    Vector3 r{}, angles{}, logarithms{};
    double sign = 1 / (4 * pi);
    for (int i = 0; i < 3; ++i) {
      const double side = (corner >> i & 1) != 0 ? 1 : -1;
      r[i] = side * half_sides[i] - point[i];
      sign *= side;
    }
    const double distance = norm(r);
    for (int i = 0; i < 3; ++i) {
      const double u = r[(i + 1) % 3], v = r[(i + 2) % 3];
      angles[i] = angle_of_ratio(u * v, r[i] * distance);
      logarithms[i] = std::asinh(r[i] / std::max(std::sqrt(u * u + v * v), least));
    }
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3, k = (i + 2) % 3;
      gradient[i] -= sign * (r[j] * logarithms[k] + r[k] * logarithms[j] - r[i] * angles[i]);
      mu0_H[i] += sign * (logarithms[k] * remanence[j] + logarithms[j] * remanence[k] -
                          angles[i] * remanence[i]);
    }
  }
  double inside = 1;
  for (int i = 0; i < 3; ++i)
    inside *= share_inside(point[i], half_sides[i]);
  return {mu0_H + inside * remanence, 1 / mu0 * mu0_H, cross(gradient, remanence)};
}

// The same in the plane, where N is the integral of -ln(distance) / (2 pi).
MagnetSample field_of_bar(const Vector3 &half_sides, const Vector3 &remanence, const Point &point)
{
  const double least = nearest_to_edge * std::hypot(half_sides[0], half_sides[1]);
  Vector3 gradient{}, mu0_H{};
  for (const double right : {-1.0, 1.0})
    for (const double top : {-1.0, 1.0}) {
      const std::array r{right * half_sides[0] - point[0], top * half_sides[1] - point[1]};
      const double sign = right * top / (2 * pi);
      const double logarithm = std::log(std::max(std::hypot(r[0], r[1]), least));
      for (int i = 0; i < 2; ++i) {
        const double angle = angle_of_ratio(r[1 - i], r[i]);
        gradient[i] += sign * (r[1 - i] * logarithm + r[i] * angle);
        mu0_H[i] -= sign * (angle * remanence[i] + logarithm * remanence[1 - i]);
      }
    }
  const double inside =
      share_inside(point[0], half_sides[0]) * share_inside(point[1], half_sides[1]);
  return {mu0_H + inside * remanence, 1 / mu0 * mu0_H, cross(gradient, remanence)};
}

} // namespace curlew::physics::motion
