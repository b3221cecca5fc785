#include <curlew/fem/data.h>
#include <curlew/solvers/euler_step.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <numeric>

namespace curlew::solvers {
namespace {

/// Integrates a formula over time at one point by Simpson's rule. It halves the pieces in which the
/// formula is rough, so that a jump or a kink within a step counts at its true time.
struct TimeQuadrature {
  const input::Expression &formula;
  const Point &point;

  double value(double time) const { return fem::evaluate(formula, input::Sign::any, point, time); }

  double integral(double from, double to) const
  {
    // A formula may jump at either end, and need not be defined at t = 0.
    const double margin = 1e-9 * (to - from);
    return piece(from, to,
                 {value(from + margin), value(std::midpoint(from, to)), value(to - margin)}, 1);
  }

  /// `known` holds the values at the start, the middle and the end of a piece, which makes up this
  /// `fraction` of the whole span.
  double piece(double from, double to, std::array<double, 3> known, double fraction) const
  {
    constexpr double accuracy = 1e-7; // of the formula's magnitude times the whole span
    const auto [first, centre, last] = known;
    const double middle = std::midpoint(from, to);
    const double early = value(std::midpoint(from, middle));
    const double late = value(std::midpoint(middle, to));
    const double coarse = (first + 4 * centre + last) / 6;
    const double fine = (first + 4 * early + 2 * centre + 4 * late + last) / 12;
    const double correction = (fine - coarse) / 15;
    const double magnitude = std::max(
        {std::abs(first), std::abs(early), std::abs(centre), std::abs(late), std::abs(last)});
    if (fraction * std::abs(correction) <= accuracy * magnitude)
      return (to - from) * (fine + correction);
    return piece(from, middle, {first, early, centre}, fraction / 2) +
           piece(middle, to, {centre, late, last}, fraction / 2);
  }
};

} // namespace

// With the drive's integral F, the rate is the sum of weight (F(end_time) - F(level)) / size.
double EulerStep::drive(const input::Expression &formula, const Point &point) const
{
  const TimeQuadrature quadrature{formula, point};
  if (!integrates_drives || !formula.depends_on(input::Variable::t))
    return quadrature.value(end_time);
  double sum = 0, since_level = 0, later = end_time;
  for (const Level &level : levels) {
    since_level += quadrature.integral(level.time, later);
    sum += level.weight * since_level;
    later = level.time;
  }
  return sum / size;
}

fem::VectorFunction EulerStep::drive(const input::VectorExpression &formulas) const
{
  const auto at = [this, &formulas](const Point &point) {
    return Vector3{drive(formulas[0], point), drive(formulas[1], point), drive(formulas[2], point)};
  };
  if (formulas.varies_in_space())
    return at;
  return [uniform = at({})](const Point &) { return uniform; };
}

SecondOrderFormula::SecondOrderFormula(double length, double last_length)
{
  assert(length > 0 && last_length > 0);
  const double ratio = length / last_length;
  size = length * (1 + ratio) / (1 + 2 * ratio);
  earlier_weight = -ratio * ratio / (1 + 2 * ratio);
}

} // namespace curlew::solvers
