#include <curlew/materials/power_law.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::materials {
namespace {

/// E = Ec (J / Jc)^n, by way of logarithms.
Resistivity power_law(const Conduction &law, double current_density)
{
  constexpr double negligible = -150; // the log of a resistivity that would end in subnormal sums
  const double n = law.exponent;
  const double at_critical = law.critical_electric_field / law.critical_current_density;
  const double ratio = std::max(current_density / law.critical_current_density, 1e-300);
  const double logarithm = std::log(ratio);
  if ((n - 1) * logarithm < negligible)
    return {};

  const double limit = std::log(Conduction::largest_field_ratio) / n;
  if (logarithm <= limit) {
    const double secant = at_critical * std::exp((n - 1) * logarithm);
    return {secant, n * secant};
  }
  const double secant_at_limit = at_critical * std::exp((n - 1) * limit);
  return {secant_at_limit * (n - (n - 1) * std::exp(limit) / ratio), n * secant_at_limit};
}

/// The power law at the part x of J that it carries. The normal state has the same E, and so x +
/// E(x) / rho = J. The left side is convex in x, so Newton's method converges from an upper bound.
Resistivity power_law_at_its_share(const Conduction &law, double current_density)
{
  constexpr int most_iterations = 100;
  constexpr double straight = 1e-6; // a relative change of E over which the law is its tangent
  const double rho = law.ohmic_resistivity;
  double x = current_density;
  Resistivity own = power_law(law, x);
  if (own.secant > rho) {
    x = std::min(x, law.critical_current_density *
                        std::pow(rho * x / law.critical_electric_field, 1 / law.exponent));
    own = power_law(law, x);
  }
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double step = (x - current_density + x * own.secant / rho) / (1 + own.differential / rho);
    if (step == 0)
      break;
    if (!(std::abs(step) * law.exponent > straight * x))
      return {own.secant - (own.differential - own.secant) * step / x, own.differential};
    own = power_law(law, x -= step);
  }
  return own;
}

} // namespace

Resistivity Conduction::resistivity(double current_density) const
{
  assert(current_density >= 0 || std::isnan(current_density));
  assert(critical_current_density >= 0 && exponent >= 1);
  if (critical_current_density == 0)
    return {ohmic_resistivity, ohmic_resistivity};
  const Resistivity own = power_law_at_its_share(*this, current_density);
  return {own.secant / (1 + own.secant / ohmic_resistivity),
          own.differential / (1 + own.differential / ohmic_resistivity)};
}

Vector3 Conduction::electric_field(const Vector3 &J) const
{
  return resistivity(norm(J)).secant * J;
}

fem::SymmetricTensor Conduction::derivative(const Vector3 &J) const
{
  const double magnitude = norm(J);
  const auto [across, along] = resistivity(magnitude);
  if (along == across || magnitude == 0)
    return {across, across, across, 0, 0, 0};
  const auto [x, y, z] = std::sqrt(along - across) / magnitude * J;
  return {across + x * x, across + y * y, across + z * z, x * y, x * z, y * z};
}

} // namespace curlew::materials
