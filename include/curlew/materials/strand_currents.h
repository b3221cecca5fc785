#pragma once

#include <curlew/materials/sheet_currents.h>

/// The eddy currents that the field drives within the round strands of a winding. Like those of
/// laminations they add a drag to H, here in all directions. It follows from the field of one
/// strand, which the others see as a dipole's, as in the mixing rule of Maxwell Garnett.
namespace curlew::materials {

struct Strands {
  double fill_factor = 1;    ///< the metal's share of the winding
  double diffusion_time = 0; ///< mu0 sigma r^2 for the radius r, in s
};

/// LaminatedLaw::drag at an angular frequency, for strands of any thickness.
std::complex<double> strand_drag(const Strands &strands, double omega);

/// A step of backward Euler, which is used as SheetStep is. The profile holds three parts of B that
/// follow the field at different rates. They give the loss to 2% for strands of up to ten skin
/// depths across.
class StrandStep {
public:
  StrandStep(const Strands &strands, const std::array<Vector3, 3> &start, double step_size);

  SheetState pending() const;
  SheetState completed(const Vector3 &B) const;

private:
  /// A flux density as compliance h + offset, for the scaled field h that acts on it.
  struct Link {
    double compliance = 0;
    Vector3 offset{};
  };

  std::array<Vector3, 3> before;

  /// The step size, and the factor that turns a scaled field into one in A/m.
  double size, reluctivity;

  std::array<double, 3> mobilities{}; ///< the change of each part for a unit of its field
  std::array<Link, 3> chains{};       ///< each part with all that follow it
};

} // namespace curlew::materials
