#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/materials/scaled_curve.h>

namespace curlew::materials {

/// H is parallel to B, and their magnitudes follow a curve.
struct SaturatingLaw {
  ScaledCurve curve = {};

  Vector3 field_strength(const Vector3 &B) const { return curve.at(norm(B)).secant * B; }

  Vector3 flux_density(const Vector3 &H) const
  {
    const double magnitude = norm(H);
    return magnitude == 0 ? H : curve.flux_density(magnitude) / magnitude * H;
  }

  fem::SymmetricTensor derivative(const Vector3 &B) const
  {
    const BHCurve::Value nu = curve.at(norm(B));
    return fem::uniaxial(B, nu.differential, nu.secant);
  }

  double energy(const Vector3 &B) const { return curve.at(norm(B)).energy; }
};

} // namespace curlew::materials
