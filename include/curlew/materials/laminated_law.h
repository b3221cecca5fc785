#pragma once

#include <curlew/materials/linear_law.h>
#include <curlew/materials/saturating_law.h>

#include <complex>

namespace curlew::materials {

/// The complex tensor of a harmonic problem, with H = (real + i imaginary) B.
struct ComplexReluctivity {
  fem::SymmetricTensor real, imaginary;
};

/// The mean law of thin sheets of metal with vacuum between them. The tangential H and the normal B
/// are the same in the metal and in the gaps. The other components are means, weighted by the
/// stacking factor.
///
/// Eddy currents within the sheets add (drag b - offset) to the tangential H, where b is the
/// tangential B of the metal.
struct LaminatedLaw {
  LinearLaw metal = {}; ///< used only if there is no curve
  ScaledCurve curve = {};
  Vector3 normal{}; ///< of length 1
  double stacking_factor = 1;
  double drag = 0;  ///< m/H
  Vector3 offset{}; ///< A/m; tangential

  /// The mean B within the metal.
  Vector3 metal_flux_density(const Vector3 &B) const;

  Vector3 field_strength(const Vector3 &B) const;
  Vector3 flux_density(const Vector3 &H) const;
  fem::SymmetricTensor derivative(const Vector3 &B) const;
  double energy(const Vector3 &B) const;

  /// The part of a vector that lies in the sheets.
  Vector3 along_sheets(const Vector3 &vector) const
  {
    return vector - dot(vector, normal) * normal;
  }

  /// The metal's differential reluctivity for a change along the sheets, where its own B is b. If
  /// that depends on the direction, it is the least one, since the flux prefers that direction.
  double tangential_reluctivity(const Vector3 &b) const;

  /// The law for phasors, in a linear metal whose reluctivities are multiplied by `factor`.
  ComplexReluctivity for_phasors(std::complex<double> factor, std::complex<double> its_drag) const;

  /// The phasor of metal_flux_density(), for the same arguments and the phasor of B.
  std::array<Vector3, 2> phasor_in_metal(std::complex<double> factor, std::complex<double> its_drag,
                                         const std::array<Vector3, 2> &B) const;
};

} // namespace curlew::materials
