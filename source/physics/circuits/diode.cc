#include "diode.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::circuits {
namespace {

/// k T / q at 300.15 K, in V.
constexpr double thermal_voltage = 1.380649e-23 * 300.15 / 1.602176634e-19;

/// As in SPICE, this conductance in siemens lies across each junction, so that a node between
/// blocking ones has a voltage.
constexpr double least_conductance = 1e-12;

/// factor (exp(voltage / scale) - 1), which goes on along its tangent before it overflows.
Diode::Tangent exponential_law(double factor, double voltage, double scale)
{
  const double exponent = voltage / scale, bounded = std::min(exponent, 200.0);
  const double power = std::exp(bounded);
  return {factor * (std::expm1(bounded) + power * (exponent - bounded)), factor * power / scale};
}

double breakdown_scale(const Diode &diode)
{
  return diode.breakdown_emission.value_or(diode.emission) * thermal_voltage;
}

/// The reverse voltage at which the current of the breakdown equals the saturation current.
double breakdown_onset(const Diode &diode)
{
  const double voltage = diode.breakdown_voltage.value_or(0);
  const double ratio = diode.breakdown_current / diode.saturation_current;
  return ratio < voltage / thermal_voltage ? voltage
                                           : voltage - breakdown_scale(diode) * std::log(ratio);
}

/// Above the voltage at which the curve bends most, this takes the point of the curve that has the
/// tangent's current.
double limited_rise(double from, double to, double scale, double saturation_current)
{
  const double critical = scale * std::log(scale / (std::numbers::sqrt2 * saturation_current));
  if (to <= std::max(critical, 0.0) || to - from <= 2 * scale)
    return to;
  const double start = std::max(from, 0.0);
  return std::max(start + scale * std::log1p((to - start) / scale), critical);
}

} // namespace

Diode::Tangent Diode::current(double voltage) const
{
  if (ideal) {
    const auto [on, off, knee] = *ideal;
    return voltage > knee ? Tangent{knee / off + (voltage - knee) / on, 1 / on}
                          : Tangent{voltage / off, 1 / off};
  }
  Tangent sum = exponential_law(saturation_current, voltage, emission * thermal_voltage);
  if (recombination_current > 0 && voltage > 0) {
    const Tangent plain =
        exponential_law(recombination_current, voltage, recombination_emission * thermal_voltage);
    const double gap = 1 - voltage / potential, square = gap * gap + 0.005;
    const double factor = std::pow(square, grading / 2);
    sum.value += factor * plain.value;
    sum.slope += factor * (plain.slope - plain.value * grading * gap / (potential * square));
  }
  if (knee_current > 0 && sum.value > 0) {
    const double root = std::sqrt(sum.value / knee_current);
    sum = {sum.value / (1 + root), sum.slope * (1 + root / 2) / std::pow(1 + root, 2)};
  }
  if (breakdown_voltage) {
    const Tangent reverse = exponential_law(saturation_current, -voltage - breakdown_onset(*this),
                                            breakdown_scale(*this));
    sum = {sum.value - reverse.value - saturation_current, sum.slope + reverse.slope};
  }
  return {sum.value + least_conductance * voltage, sum.slope + least_conductance};
}

// The depletion layer has C = CJO (1 - v / VJ)^-M, which goes on along its tangent above FC VJ.
Diode::Tangent Diode::charge(double voltage) const
{
  if (capacitance == 0 && transit_time == 0)
    return {};
  const double excess = std::max(0.0, voltage - forward_share * potential);
  const double gap = 1 - (voltage - excess) / potential;
  const double depletion = capacitance * std::pow(gap, -grading);
  const double growth = depletion * grading / (potential * gap);
  const Tangent flow = current(voltage);
  return {potential * (capacitance - depletion * gap) / (1 - grading) +
              excess * (depletion + growth * excess / 2) + transit_time * flow.value,
          depletion + growth * excess + transit_time * flow.slope};
}

double Diode::limited(double from, double to) const
{
  if (ideal)
    return to;
  if (const double onset = breakdown_onset(*this); breakdown_voltage && to < -onset)
    return -onset -
           limited_rise(-from - onset, -to - onset, breakdown_scale(*this), saturation_current);
  return limited_rise(from, to, emission * thermal_voltage, saturation_current);
}

} // namespace curlew::physics::circuits
