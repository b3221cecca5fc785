#include "operating_point.h"

#include <algorithm>
#include <cmath>

namespace curlew::physics::magnetic_field {
namespace {

/// A law is as good as its tangent while the relative change of J is below this number divided by
/// the exponent.
constexpr double straight_range = 0.05;

/// Finds the |J| at which |E| + impedance |J| equals the source's field. This is Newton's method in
/// the logarithms of both, in which a power law is straight, and bisection where that fails.
double current_on_load_line(const materials::Conduction &law, double impedance, double source,
                            double guess)
{
  constexpr int max_iterations = 60; // enough to halve down to round-off
  double below = 0, above = source / impedance;
  double current = guess > 0 ? std::min(guess, above) : above;
  for (int iteration = 0; iteration < max_iterations && current > 0; ++iteration) {
    const auto [secant, differential] = law.resistivity(current);
    const double reached = current * (secant + impedance);
    (reached < source ? below : above) = current;
    const double step =
        std::log(source / reached) * (secant + impedance) / (differential + impedance);
    current *= std::exp(step);
    if (std::abs(step) * law.exponent < 4 * straight_range)
      break;
    if (!(current > below && current < (1 + 1e-12) * above))
      current = (below + above) / 2;
  }
  return current;
}

} // namespace

OperatingPoint::OperatingPoint(const materials::Conduction &law, const Vector3 &current_density)
    : J(current_density)
{
  const double magnitude = norm(J);
  const auto [secant, differential] = law.resistivity(magnitude);
  E = secant * J;
  slope = magnitude > 0 ? fem::UniaxialTensor{1 / magnitude * J, differential, secant}
                        : fem::UniaxialTensor{{}, secant, secant};
}

// The point stays on the ray of J. If it could turn with E, a point whose E has reversed would jump
// from Jc to -Jc and back, where it should have come to rest between them.
Settled settle(const materials::Conduction &law, double impedance, const Vector3 &J,
               const Vector3 &E)
{
  const OperatingPoint here(law, J);
  const Vector3 excess = here.E - E;
  const Vector3 fall =
      product(fem::UniaxialTensor{here.slope.axis, 1 / (here.slope.along + impedance),
                                  1 / (here.slope.across + impedance)},
              excess);
  if (dot(fall, fall) * law.exponent * law.exponent <= straight_range * straight_range * dot(J, J))
    return {here, dot(excess, fall)};

  const Vector3 axis = dot(J, J) > 0 ? here.slope.axis : 1 / norm(E) * E;
  const double source = dot(E + impedance * J, axis);
  const Vector3 settled =
      source > 0 ? current_on_load_line(law, impedance, source, norm(J)) * axis : Vector3{};
  return {{law, settled}, std::max(dot(excess, J - settled), dot(excess, fall))};
}

double relative_change(const fem::UniaxialTensor &from, const fem::UniaxialTensor &to,
                       double impedance)
{
  const double along = std::min(from.along, to.along), across = std::min(from.across, to.across);
  const Vector3 turn = cross(from.axis, to.axis);
  const double by_turning =
      (along - across) * std::sqrt(dot(turn, turn) / ((along + impedance) * (across + impedance)));
  return by_turning + std::max(std::abs(to.along - from.along) / (along + impedance),
                               std::abs(to.across - from.across) / (across + impedance));
}

} // namespace curlew::physics::magnetic_field
