#pragma once

#include <curlew/materials/laminated_law.h>

/// The eddy currents within each sheet of a laminated body. They depend on the sheets only through
/// their *sluggishness* sigma d^2, for the conductivity sigma and the thickness d.
namespace curlew::materials {

/// LaminatedLaw::drag at an angular frequency, for a metal with this tangential reluctivity. It is
/// exact: a sheet's reluctivity is nu x / tanh(x), with x^2 = i omega sigma d^2 / (4 nu).
std::complex<double> sheet_drag(std::complex<double> reluctivity, double sluggishness,
                                double omega);

/// What the sheets at one point remember of the past. Their tangential B is a sum of the Legendre
/// polynomials of the degrees 0, 2 and 4 across the thickness, as Gyselinck, Sabariego and Dular
/// proposed. In a linear metal, that holds to 1% for sheets of up to eight skin depths.
struct SheetState {
  std::array<Vector3, 3> profile{}; ///< the coefficients of those polynomials, in T

  // These belong to the step that has led to the state.
  double drag = 0;
  Vector3 offset{};
  double loss_density = 0; ///< in the metal, in W/m^3
};

/// A step of backward Euler for the sheets at one point. The two higher polynomials see the metal's
/// differential reluctivity at the start of the step. Their equations are therefore linear, and can
/// be eliminated.
class SheetStep {
public:
  SheetStep(const LaminatedLaw &law, double sluggishness, const std::array<Vector3, 3> &start,
            double step_size);

  /// A state with the drag and the offset that the law has during the step.
  SheetState pending() const;

  /// The state at the end of the step, where the metal's mean tangential B is b.
  SheetState completed(const Vector3 &b) const;

private:
  std::array<Vector3, 3> before;
  double size, damping; ///< the step size, and sigma d^2 over that

  // Over the step, higher coefficient k changes by follows[k] times the change of b, plus
  // decays[k].
  std::array<double, 2> follows{};
  std::array<Vector3, 2> decays{};
};

} // namespace curlew::materials
