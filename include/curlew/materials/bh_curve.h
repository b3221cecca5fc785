#pragma once

#include <array>
#include <span>
#include <vector>

namespace curlew::materials {

/// |H| as a function of |B|: a piecewise cubic through a table's points, with a positive and
/// continuous slope. Beyond the last point, B rises by mu0 H as in vacuum.
///
/// A magnet's curve is measured from its remanence: its points are (Br - B, -H).
class BHCurve {
public:
  struct Point {
    double B = 0; ///< T
    double H = 0; ///< A/m
  };

  /// The points start at the origin, and rise strictly in B and in H. There are at least two.
  explicit BHCurve(std::vector<Point> points, double remanence = 0);

  struct Value {
    double secant = 0;       ///< H / B, in m/H
    double differential = 0; ///< dH / dB
    double energy = 0;       ///< the integral of H dB from the origin, in J/m^3
  };

  Value at(double B) const;

  /// The inverse: the |B| at which the curve has this |H|.
  double flux_density(double H) const;

  std::span<const Point> points() const { return knots; }

  /// Br in tesla if this is the demagnetisation curve of a magnet, and otherwise zero.
  double remanence() const { return Br; }

  /// dB/dH over mu0, just below the last point. Unless that is near 1, the curve has a kink there.
  double last_permeability() const;

private:
  std::vector<Point> knots;
  std::vector<double> slopes, energies; ///< at the knots

  /// For each knot, the coefficients of x, x^2 and x^3 in H, where x is the rise of B above that
  /// knot.
  std::vector<std::array<double, 3>> cubics;
  double Br = 0;
};

} // namespace curlew::materials
