#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/input/schema.h>
#include <curlew/materials/axis_formulas.h>

#include <optional>

namespace curlew::materials {

/// J = sigma E at one point, with a conductivity for each of the axes x, y and z. Some may be zero.
struct Conductivity {
  Vector3 along_axes{}; ///< S/m
  Vector3 barred{};     ///< a further direction in which no current flows, of length 1; or zero

  /// A contact is isotropic but for its normal, along which it has a conductivity of its own. The
  /// normal is zero in all other materials.
  Vector3 normal{};
  double along_normal = 0;

  bool is_isotropic() const
  {
    return along_axes[0] == along_axes[1] && along_axes[0] == along_axes[2] &&
           barred == Vector3{} && normal == Vector3{};
  }

  double greatest() const
  {
    return std::max({along_axes[0], along_axes[1], along_axes[2], along_normal});
  }

  Conductivity times(double factor) const
  {
    return {factor * along_axes, barred, normal, factor * along_normal};
  }

  fem::SymmetricTensor tensor() const;
  Vector3 current_density(const Vector3 &E) const;

  /// The part of E along the directions that conduct. J must have no part along the others.
  Vector3 electric_field(const Vector3 &J) const;

  /// J . E in W/m^3, for such a J.
  double loss_density(const Vector3 &J) const;

  /// The inverse of tensor(), with every resistivity limited to `contrast` times the least. The
  /// resistivity of a contact is not limited.
  fem::SymmetricTensor resistivity(double contrast) const;
};

inline Conductivity isotropic(double conductivity)
{
  return {{conductivity, conductivity, conductivity}};
}

/// Ohm's law in the films that stand for a contact.
struct ContactLaw {
  input::Expression resistance; ///< ohm m^2
  double thickness = 0;         ///< of the films

  /// `body_conductivity` is the conductivity beside the contact. Along its surface the contact has
  /// at most that, so that its thin films carry next to no current there. Throws InputError, on
  /// this rank only.
  Conductivity at(const Site &site, double body_conductivity) const;
};

/// Ohm's law as a material gives it: by one of two keys, or not at all.
struct OhmsLaw {
  std::optional<AxisFormulas> resistivity = {};  ///< ohm m
  std::optional<AxisFormulas> conductivity = {}; ///< S/m

  bool is_given() const { return resistivity || conductivity; }
  bool conducts() const { return resistivity || (conductivity && !conductivity->is_zero()); }

  /// The formulas of whichever key is given.
  const AxisFormulas &formulas() const { return resistivity ? *resistivity : conductivity.value(); }

  bool is_isotropic() const { return !is_given() || formulas().is_isotropic(); }
  bool is_constant() const { return !is_given() || formulas().is_constant(); }

  /// The conductivity at a site, which is zero if the material does not conduct. For a conductor it
  /// throws InputError, on this rank only, if no direction conducts there or if one conducts
  /// perfectly.
  Conductivity at(const Site &site) const;
};

std::vector<input::Key> keys_of(OhmsLaw &law);

/// Throws InputError if both keys are given.
void check(const OhmsLaw &law);

} // namespace curlew::materials
