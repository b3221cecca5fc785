#include <curlew/materials/effective_curve.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::materials {
namespace {

/// The amplitude of the fundamental of f(amplitude sin s), for an odd f.
template <typename Function>
double fundamental_of(const Function &f, double amplitude)
{
  // The points crowd towards s = 0, where saturated iron turns over.
  constexpr int n = 200;
  double sum = 0, norm = 0;
  for (int k = 0; k < n; ++k) {
    const double u = (k + 0.5) / n, sine = std::sin(std::numbers::pi / 2 * u * u);
    sum += u * sine * f(amplitude * sine);
    norm += u * sine * sine;
  }
  return sum / norm;
}

} // namespace

BHCurve effective_curve(const BHCurve &curve, Sinusoid sinusoid)
{
  const auto B_of = [&](double H) { return curve.flux_density(H); };
  const auto H_of = [&](double B) { return curve.at(B).secant * B; };

  // The effective curve nears its asymptote slowly, so its points go far beyond the table's.
  constexpr int n_points = 160;
  const double first = curve.points()[1].H / 8;
  const double last = std::max(1e8, 100 * curve.points().back().H);
  std::vector<BHCurve::Point> points{{}};
  for (int k = 0; k < n_points; ++k) {
    const double H = first * std::pow(last / first, k / (n_points - 1.0)), B = B_of(H);
    const BHCurve::Point point = sinusoid == Sinusoid::field_strength
                                     ? BHCurve::Point{fundamental_of(B_of, H), H}
                                     : BHCurve::Point{B, fundamental_of(H_of, B)};
    if (point.B > points.back().B && point.H > points.back().H) // Only round-off makes this fail.
      points.push_back(point);
  }
  return BHCurve(std::move(points));
}

// Newton's method on the logarithms. The root lies between the points of equal B and of equal H.
double reluctivity_at_equal_product(const ScaledCurve &curve, double B, double reluctivity)
{
  const double product = reluctivity * B * B;
  if (!(product > 1e-100))
    return curve.at(0).secant;
  const double at_equal_H = curve.flux_density(reluctivity * B);
  double low = std::min(B, at_equal_H), high = std::max(B, at_equal_H), b = std::sqrt(low * high);
  for (int iteration = 0; iteration < 60; ++iteration) {
    const BHCurve::Value nu = curve.at(b);
    const double excess = std::log(nu.secant * b * b / product);
    if (std::abs(excess) < 1e-9)
      break;
    (excess > 0 ? high : low) = b;
    b *= std::exp(-excess / (1 + nu.differential / nu.secant));
    if (!(b > low && b < high))
      b = std::sqrt(low * high);
  }
  return curve.at(b).secant;
}

} // namespace curlew::materials
