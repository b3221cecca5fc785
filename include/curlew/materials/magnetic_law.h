#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/materials/bh_curve.h>
#include <curlew/materials/constants.h>

namespace curlew::materials {

/// The law H(B) at one point: H = nu(|B - Br|) (B - Br). It is the gradient of a convex energy.
struct MagneticLaw {
  double reluctivity = 1 / mu0;   ///< nu in m/H, unless there is a curve
  const BHCurve *curve = nullptr; ///< must outlive the law
  Vector3 remanence{};            ///< Br in T

  /// The reluctivities and the energy density, which is zero where H is.
  BHCurve::Value at(const Vector3 &B) const;

  Vector3 field_strength(const Vector3 &B) const { return at(B).secant * (B - remanence); }
  fem::SymmetricTensor derivative(const Vector3 &B) const; ///< dH/dB

  Vector3 flux_density(const Vector3 &H) const;              ///< the inverse of field_strength()
  fem::SymmetricTensor permeability(const Vector3 &B) const; ///< dB/dH

  /// Maxwell's stress times a vector: H (B . n) - (B . H - energy) n.
  Vector3 traction(const Vector3 &B, const Vector3 &n) const;
};

} // namespace curlew::materials
