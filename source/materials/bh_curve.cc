#include <curlew/materials/bh_curve.h>
#include <curlew/materials/constants.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

namespace curlew::materials {
namespace {

struct Chord {
  double width = 0, slope = 0;
};

Chord chord_between(const BHCurve::Point &a, const BHCurve::Point &b)
{
  assert(b.B > a.B && b.H > a.H);
  return {b.B - a.B, (b.H - a.H) / (b.B - a.B)};
}

/// A cubic rises if the slopes at its ends are below three times its chord's. With this bound its
/// slope stays above a quarter of the chord's, which keeps Newton's matrix well away from singular.
constexpr double steepest = 2.5;

/// Fritsch and Butland's weighted harmonic mean.
double inner_slope(const Chord &left, const Chord &right)
{
  const double a = left.width + 2 * right.width, b = 2 * left.width + right.width;
  return std::min((a + b) / (a / left.slope + b / right.slope),
                  steepest * std::min(left.slope, right.slope));
}

/// The slope at the end of the parabola through the last three points, but no steeper than that of
/// vacuum.
double last_slope(const Chord &before, const Chord &last)
{
  const double slope =
      last.slope + (last.slope - before.slope) * last.width / (before.width + last.width);
  return std::clamp(slope, last.slope / steepest,
                    std::clamp(1 / mu0, last.slope, steepest * last.slope));
}

/// The coefficients of x, x^2 and x^3 in the cubic that has two slopes at the ends of a chord.
std::array<double, 3> cubic_of(const Chord &chord, const double *slopes)
{
  const auto [h, mean] = chord;
  return {slopes[0], (3 * mean - 2 * slopes[0] - slopes[1]) / h,
          (slopes[0] + slopes[1] - 2 * mean) / (h * h)};
}

} // namespace

BHCurve::BHCurve(std::vector<Point> points, double remanence)
    : knots(std::move(points)), energies{0}, Br(remanence)
{
  assert(knots.size() >= 2 && knots[0].B == 0 && knots[0].H == 0);
  std::vector<Chord> chords;
  for (std::size_t k = 1; k < knots.size(); ++k)
    chords.push_back(chord_between(knots[k - 1], knots[k]));

  // H is odd in B, so the mean at the origin is the first chord's slope.
  slopes.push_back(chords.front().slope);
  for (std::size_t k = 1; k < chords.size(); ++k)
    slopes.push_back(inner_slope(chords[k - 1], chords[k]));
  slopes.push_back(chords.size() == 1 ? slopes[0] : last_slope(chords.end()[-2], chords.back()));

  for (std::size_t k = 0; k < chords.size(); ++k) {
    const double h = chords[k].width;
    energies.push_back(energies.back() + h * (knots[k].H + knots[k + 1].H) / 2 +
                       h * h * (slopes[k] - slopes[k + 1]) / 12);
    cubics.push_back(cubic_of(chords[k], &slopes[k]));
  }
  cubics.push_back({1 / mu0, 0, 0});
}

BHCurve::Value BHCurve::at(double B) const
{
  assert(!(B < 0));
  const std::size_t k = std::ranges::upper_bound(knots, B, {}, &Point::B) - knots.begin() - 1;

  // H = c0 + c1 x + c2 x^2 + c3 x^3, from the knot below
  const double x = B - knots[k].B, c0 = knots[k].H;
  const auto [c1, c2, c3] = cubics[k];
  const double rise = c1 + x * (c2 + x * c3); // (H - c0) / x
  return {.secant = k == 0 ? rise : (c0 + x * rise) / B,
          .differential = c1 + x * (2 * c2 + 3 * x * c3),
          .energy = energies[k] + x * (c0 + x * (c1 / 2 + x * (c2 / 3 + x * c3 / 4)))};
}

// Newton's method starts on the chord, and is kept within a bracket. It converges fast, because the
// slope of the cubic is bounded on both sides.
double BHCurve::flux_density(double H) const
{
  const auto above = std::ranges::upper_bound(knots, H, {}, &Point::H);
  const Point &below = above[-1];
  if (above == knots.end())
    return below.B + mu0 * (H - below.H);
  const Chord chord = chord_between(below, *above);
  const auto [c1, c2, c3] = cubics[above - knots.begin() - 1];
  const double rise = H - below.H;
  double low = 0, high = chord.width, x = rise / chord.slope;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double excess = (x * (c1 + x * (c2 + x * c3)) - rise) / (c1 + x * (2 * c2 + 3 * x * c3));
    if (std::abs(excess) <= 1e-9 * std::min(below.B + x, chord.width))
      return below.B + x - excess;
    (excess > 0 ? high : low) = x;
    x = x - excess > low && x - excess < high ? x - excess : (low + high) / 2;
  }
  return below.B + x;
}

double BHCurve::last_permeability() const
{
  return 1 / (mu0 * slopes.back());
}

} // namespace curlew::materials
