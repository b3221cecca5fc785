#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/materials/scaled_curve.h>

#include <algorithm>

namespace curlew::materials {

/// The law of a magnet with a demagnetisation curve, in terms of B - Br. The component of that
/// which opposes the magnet's axis follows the curve. The rest sees the recoil reluctivity, which
/// is the slope of the curve at the remanence.
struct DemagnetisingLaw {
  ScaledCurve curve = {};
  Vector3 axis{}; ///< the direction of the remanence, of length 1

  double recoil() const { return curve.at(0).secant; }

  /// The component of a vector against the axis, or zero if it points along the axis.
  double opposing(const Vector3 &vector) const { return std::max(0.0, -dot(vector, axis)); }

  Vector3 field_strength(const Vector3 &B) const
  {
    const double loss = opposing(B);
    return recoil() * B + (recoil() - curve.at(loss).secant) * loss * axis;
  }

  Vector3 flux_density(const Vector3 &H) const
  {
    const double against = opposing(H);
    return 1 / recoil() * H + (against / recoil() - curve.flux_density(against)) * axis;
  }

  fem::SymmetricTensor derivative(const Vector3 &B) const
  {
    return fem::uniaxial(axis, curve.at(opposing(B)).differential, recoil());
  }

  double energy(const Vector3 &B) const
  {
    const double loss = opposing(B);
    return curve.at(loss).energy + recoil() * (dot(B, B) - loss * loss) / 2;
  }
};

} // namespace curlew::materials
