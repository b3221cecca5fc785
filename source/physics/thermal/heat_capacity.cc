#include "heat_capacity.h"

#include <curlew/fem/data.h>

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>

namespace curlew::physics::thermal {
namespace {

/// The knots are the numbers with ten binary digits after the first, and are counted by their bits.
constexpr int dropped_digits = 42;

double temperature_of_knot(std::int64_t knot)
{
  return std::bit_cast<double>(knot << dropped_digits);
}

double product_of(const std::vector<input::Expression> &factors, const Point &point, double T)
{
  materials::Site site(point);
  site.T = T;
  double result = 1;
  for (const input::Expression &factor : factors)
    result *= fem::evaluate_at(factor, input::Sign::positive, site);
  return result;
}

} // namespace

HeatCapacity::HeatCapacity(const materials::Thermal &thermal)
{
  for (const auto *factor : {&thermal.density, &thermal.specific_heat})
    if (const std::optional<input::Expression> &formula = *factor)
      (!formula->depends_on(input::Variable::T) ? spatial_factors
       : formula->depends_on_position()         ? mixed_factors
                                                : thermal_factors)
          .push_back(*formula);
}

HeatCapacity::Reading HeatCapacity::read(double T)
{
  assert(T > 0 && std::isfinite(T));
  if (thermal_factors.empty())
    return {1, 0, T};
  const std::int64_t below = std::bit_cast<std::int64_t>(T) >> dropped_digits;
  const auto neighbour = [&](const Knot &known, std::int64_t from, std::int64_t to) {
    const double there = temperature_of_knot(to), capacity = product_of(thermal_factors, {}, there);
    return Knot{capacity, known.enthalpy + (known.capacity + capacity) / 2 *
                                               (there - temperature_of_knot(from))};
  };
  if (knots.empty()) {
    knots.push_back({product_of(thermal_factors, {}, temperature_of_knot(below)), 0});
    first_knot = below;
  }
  for (; first_knot > below; --first_knot)
    knots.push_front(neighbour(knots.front(), first_knot, first_knot - 1));
  for (std::int64_t last = first_knot + std::ssize(knots) - 1; last <= below; ++last)
    knots.push_back(neighbour(knots.back(), last, last + 1));

  const Knot &low = knots[below - first_knot], &high = knots[below + 1 - first_knot];
  const double start = temperature_of_knot(below), beyond = T - start;
  const double capacity =
      std::lerp(low.capacity, high.capacity, beyond / (temperature_of_knot(below + 1) - start));
  return {capacity, low.enthalpy, (low.capacity + capacity) / 2 * beyond};
}

double HeatCapacity::at(const Point &point, double T)
{
  return product_of(spatial_factors, point, T) * product_of(mixed_factors, point, T) *
         read(T).capacity;
}

double HeatCapacity::integral(const Point &point, double from, double to)
{
  if (mixed_factors.empty()) {
    const Reading start = read(from), end = read(to);
    return product_of(spatial_factors, point, from) *
           ((end.to_knot - start.to_knot) + (end.from_knot - start.from_knot));
  }
  // Gauss's rule of two points, on pieces that span equal ratios of at most 1%.
  const int n_pieces = 1 + static_cast<int>(100 * std::abs(std::log(to / from)));
  const double ratio = std::pow(to / from, 1.0 / n_pieces);
  double sum = 0, start = from;
  for (int piece = 1; piece <= n_pieces; ++piece) {
    const double end = piece == n_pieces ? to : start * ratio;
    for (const double side : {-1, 1})
      sum += (end - start) / 2 * at(point, std::lerp(start, end, 0.5 + side / std::sqrt(12.0)));
    start = end;
  }
  return sum;
}

} // namespace curlew::physics::thermal
