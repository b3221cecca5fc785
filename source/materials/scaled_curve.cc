#include <curlew/materials/constants.h>
#include <curlew/materials/scaled_curve.h>

#include <cmath>

namespace curlew::materials {

double ScaledCurve::flux_density(double H) const
{
  return factor * curve->flux_density(H) + (1 - factor) * mu0 * H;
}

// B rises with the flux density b of the unscaled curve. Newton's method finds that b, and
// bisection keeps it within bounds.
BHCurve::Value ScaledCurve::scaled_at(double B) const
{
  if (factor == 0)
    return {1 / mu0, 1 / mu0, B * B / (2 * mu0)};
  const double vacuum = (1 - factor) * mu0;
  double low = 0, high = HUGE_VAL, b = B;
  BHCurve::Value own = curve->at(b);
  for (int iteration = 0; iteration < 200; ++iteration) {
    const double excess = (factor + vacuum * own.secant) * b - B;
    if (!(std::abs(excess) > 1e-14 * B) || high - low < 1e-15 * b)
      break;
    (excess > 0 ? high : low) = b;
    const double next = b - excess / (factor + vacuum * own.differential);
    b = next > low && next < high ? next : std::isinf(high) ? 2 * b : (low + high) / 2;
    own = curve->at(b);
  }
  const double H = own.secant * b;
  return {.secant = 1 / (factor / own.secant + vacuum),
          .differential = 1 / (factor / own.differential + vacuum),
          .energy = factor * own.energy + vacuum * H * H / 2};
}

} // namespace curlew::materials
