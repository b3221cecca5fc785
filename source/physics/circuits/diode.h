#pragma once

#include <optional>

namespace curlew::physics::circuits {

/// The junction of SPICE's diode at 27 degrees Celsius, in SI units. The comments give the names
/// that a .model has for the members.
struct Diode {
  double saturation_current = 1e-14, emission = 1;              ///< IS, N
  double recombination_current = 0, recombination_emission = 2; ///< ISR, NR
  double knee_current = 0;                                      ///< IKF; zero if there is none
  std::optional<double> breakdown_voltage = {};                 ///< BV
  double breakdown_current = 1e-3;                              ///< IBV
  std::optional<double> breakdown_emission = {};                ///< NBV
  double capacitance = 0, potential = 1, grading = 0.5;         ///< CJO, VJ, M
  double forward_share = 0.5, transit_time = 0;                 ///< FC, TT

  /// LTspice's idealised diode, which takes the place of all the above.
  struct Ideal {
    double on_resistance = 1, off_resistance = 1e12, forward_voltage = 0;
  };
  std::optional<Ideal> ideal = {};

  /// A function of the voltage, with its derivative.
  struct Tangent {
    double value = 0, slope = 0;
  };
  Tangent current(double voltage) const;
  Tangent charge(double voltage) const;

  /// The voltage that Newton's method should try on its way from one voltage to another. The
  /// exponential would make a full step overshoot by many powers of ten.
  double limited(double from, double to) const;
};

} // namespace curlew::physics::circuits
