#include "lagged_jc.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::physics::magnetic_field {
namespace {

/// Most steps end within so many iterations, and their swings are those of Newton's method itself.
constexpr int plain_iterations = 5;

/// The growth of a weight while its value does not swing. At 1.5, values on a jump never settle.
constexpr double recovery = 1.15;

/// A gap above the fraction `jump` of Jc is taken for a jump. Otherwise a swing lowers the weight
/// by at most the factor `steepest_fall`. Without that bound, a gap that happened to be near zero
/// would leave a tiny weight. The value would then hardly move, and Newton's method would take the
/// small corrections for convergence.
constexpr double jump = 0.1, steepest_fall = 0.5;

} // namespace

void LaggedJc::follow(int cell, std::span<const Conduction> laws)
{
  std::vector<Point> &points = cells[cell];
  points.resize(laws.size());
  for (std::size_t q = 0; q < laws.size(); ++q) {
    Point &point = points[q];
    const double target = laws[q].critical_current_density, gap = target - point.value;
    const double least = std::abs(gap) > jump * std::max(target, point.value) ? 0 : steepest_fall;
    if (iterations > plain_iterations && gap * point.gap < 0)
      point.weight *= std::max(least, point.gap / (point.gap - gap)); // Aitken's secant
    else
      point.weight = std::min(1.0, recovery * point.weight);
    point.value = target - (1 - point.weight) * gap;
    point.gap = gap;
  }
}

void LaggedJc::apply(int cell, std::span<Conduction> laws) const
{
  const auto points = cells.find(cell);
  if (points == cells.end())
    return;
  assert(points->second.size() == laws.size());
  for (std::size_t q = 0; q < laws.size(); ++q)
    laws[q].critical_current_density = points->second[q].value;
}

} // namespace curlew::physics::magnetic_field
