#pragma once

#include <curlew/materials/demagnetising_law.h>
#include <curlew/materials/laminated_law.h>

#include <optional>
#include <variant>

namespace curlew::materials {

/// The law H(B) at one point. It is the gradient of a convex energy, which is zero where H is.
///
/// Each kind of law is a type with the four functions that are visited here, in terms of B less the
/// remanence. A new kind needs its own file, a place in the variant, and a line in Media.
struct MagneticLaw {
  std::variant<LinearLaw, SaturatingLaw, DemagnetisingLaw, LaminatedLaw> kind = LinearLaw();
  Vector3 remanence{}; ///< Br in T

  Vector3 field_strength(const Vector3 &B) const
  {
    return std::visit([&](const auto &law) { return law.field_strength(B - remanence); }, kind);
  }

  /// The inverse of field_strength().
  Vector3 flux_density(const Vector3 &H) const
  {
    return remanence + std::visit([&](const auto &law) { return law.flux_density(H); }, kind);
  }

  /// dH/dB
  fem::SymmetricTensor derivative(const Vector3 &B) const
  {
    return std::visit([&](const auto &law) { return law.derivative(B - remanence); }, kind);
  }

  /// The energy density, in J/m^3.
  double energy(const Vector3 &B) const
  {
    return std::visit([&](const auto &law) { return law.energy(B - remanence); }, kind);
  }

  /// The nu of a law that is simply H = nu (B - Br), which can be assembled faster. It is empty for
  /// any other law.
  std::optional<double> scalar_reluctivity() const
  {
    const LinearLaw *linear = std::get_if<LinearLaw>(&kind);
    return linear != nullptr && linear->is_isotropic() ? std::optional(linear->reluctivities[0])
                                                       : std::nullopt;
  }

  /// The part of H along B - Br, over the length of B - Br. Without a field, it is the least
  /// reluctivity of any direction.
  double secant(const Vector3 &B) const;

  /// B - Br in the material itself, which in laminations differs from the mean.
  Vector3 material_flux_density(const Vector3 &B) const;

  /// The linear law that holds in a weak field.
  MagneticLaw weak_field_law() const;
};

} // namespace curlew::materials
