#pragma once

#include "settings.h"

#include <curlew/materials/magnetic_law.h>
#include <curlew/materials/power_law.h>

#include <optional>
#include <utility>
#include <vector>

/// The materials of a transient problem, in SI units.
namespace curlew::physics::eddy_h {

using curlew::materials::Conduction, curlew::materials::MagneticLaw, curlew::materials::mu0;

/// Evaluates the materials' formulas. Throws InputError, on this rank only, for a value that is out
/// of range.
class Media {
public:
  explicit Media(std::vector<Material> formulas);

  int size() const { return static_cast<int>(materials.size()); }
  const Material &operator[](int material) const { return materials[material]; }
  bool is_superconductor(int material) const;
  bool has_superconductor() const;
  bool is_linear(int material) const;
  bool is_linear() const;
  bool is_constant(int material) const { return constant[material] != 0; } ///< in space and in B
  bool depends_on_field(int material) const; ///< as a superconductor with Jc(B) does

  double permeability(int material, const Vector3 &point) const; ///< H/m
  Vector3 remanence(int material, const Vector3 &point) const;
  Vector3 flux_density(int material, const Vector3 &point, const Vector3 &H) const;
  Conduction conduction(int material, const Vector3 &point, const Vector3 &B) const;

  /// That of an ohmic material; Ec / Jc of a superconductor without a field.
  double typical_resistivity(int material, const Vector3 &point) const;

  /// Ohmic stand-ins that have the typical resistivities, as far as they are within these bounds.
  /// As in the next, materials without eddy currents keep their own.
  Media ohmic(double least, double highest) const;

  /// Linear stand-ins, in each of which rho / mu is at least the given diffusivity, in m^2/s.
  Media resistive(std::vector<double> diffusivities) const;

private:
  Conduction own_conduction(int material, const Vector3 &point, const Vector3 &B) const;

  std::vector<Material> materials;
  std::vector<char> constant;
  std::vector<double> least_diffusivities; ///< empty unless these are resistive()
  std::optional<std::pair<double, double>> resistivity_bounds; ///< empty unless these are ohmic()
};

} // namespace curlew::physics::eddy_h
