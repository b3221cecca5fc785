#pragma once

#include <curlew/fem/tensor.h>

#include <limits>

namespace curlew::materials {

/// The two eigenvalues of dE/dJ, in ohm m.
struct Resistivity {
  double secant = 0;       ///< |E| / |J|, across the current
  double differential = 0; ///< d|E| / d|J|, along it
};

/// The law E(J) at one point. |E| grows with |J|, so E is the gradient of a convex function.
struct Conduction {
  /// Beyond this value of E / Ec the power law goes on along its tangent. No solution comes near
  /// it, but an iterate may, and would overflow.
  static constexpr double largest_field_ratio = 1e12;

  /// The resistivity of an ohmic material, or that of a superconductor's normal state, in parallel
  /// with the power law.
  double ohmic_resistivity = std::numeric_limits<double>::infinity();
  double critical_current_density = 0; ///< zero in an ohmic material
  double critical_electric_field = 1e-4;
  double exponent = 1;

  Resistivity resistivity(double current_density) const;
  Vector3 electric_field(const Vector3 &J) const;
  fem::SymmetricTensor derivative(const Vector3 &J) const; ///< dE/dJ
};

} // namespace curlew::materials
