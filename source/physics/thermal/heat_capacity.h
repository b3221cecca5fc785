#pragma once

#include <curlew/materials/thermal.h>

#include <deque>

namespace curlew::physics::thermal {

/// A material's density times its specific heat, and the enthalpy that is the integral of that over
/// T. The functions throw InputError, on this rank only, for a formula that is out of range.
///
/// Formulas in T alone are tabulated as far as they are asked for, at steps of 0.05 to 0.1% of T.
/// The enthalpy then costs one look-up, and no step can jump over a peak such as a latent heat.
class HeatCapacity {
public:
  /// Both formulas must be given, or else no function may be called.
  explicit HeatCapacity(const materials::Thermal &thermal);

  /// The capacity at a positive T, in J/(m^3 K).
  double at(const Point &point, double T);

  /// The rise of the enthalpy, in J/m^3, between positive temperatures.
  double integral(const Point &point, double from, double to);

private:
  struct Knot {
    double capacity = 0, enthalpy = 0;
  };

  /// The product of the factors that depend on T alone, and its integral in two parts: up to the
  /// knot below T, and from that knot on.
  struct Reading {
    double capacity = 0, to_knot = 0, from_knot = 0;
  };

  Reading read(double T);

  std::vector<input::Expression> spatial_factors, thermal_factors,
      mixed_factors; ///< the factors, by what they depend on
  std::deque<Knot> knots;
  std::int64_t first_knot = 0;
};

} // namespace curlew::physics::thermal
