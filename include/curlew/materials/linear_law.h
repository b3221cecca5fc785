#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/materials/constants.h>

namespace curlew::materials {

/// H = nu B, with a reluctivity for each of the axes x, y and z.
struct LinearLaw {
  Vector3 reluctivities{1 / mu0, 1 / mu0, 1 / mu0}; ///< m/H

  bool is_isotropic() const
  {
    return reluctivities[0] == reluctivities[1] && reluctivities[0] == reluctivities[2];
  }

  Vector3 field_strength(const Vector3 &B) const
  {
    return {reluctivities[0] * B[0], reluctivities[1] * B[1], reluctivities[2] * B[2]};
  }

  Vector3 flux_density(const Vector3 &H) const
  {
    return {H[0] / reluctivities[0], H[1] / reluctivities[1], H[2] / reluctivities[2]};
  }

  fem::SymmetricTensor derivative(const Vector3 &) const
  {
    return {reluctivities[0], reluctivities[1], reluctivities[2]};
  }

  double energy(const Vector3 &B) const { return dot(field_strength(B), B) / 2; }
};

} // namespace curlew::materials
