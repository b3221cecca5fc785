#pragma once

#include <curlew/materials/steinmetz.h>
#include <curlew/materials/superconductivity.h>

#include <string>

namespace curlew::materials {

/// How a problem's field depends on the time, which decides the laws that it can have.
enum class Regime { steady, harmonic, transient };

/// The values of a material's keys, in SI units. docs/models/materials.md says what they mean.
struct Material {
  AxisFormulas relative_permeability{1.0};
  std::string bh_file; ///< ready to open; empty for a linear material
  input::VectorExpression remanence;
  double loss_tangent = 0;
  std::optional<Steinmetz> steinmetz;

  OhmsLaw ohms_law;
  Superconductivity superconductivity;

  std::optional<input::VectorExpression> normal; ///< of the laminations
  double stacking_factor = 1;
  std::optional<double> lamination_thickness;

  input::Location bh_location, loss_tangent_location, stacking_factor_location, thickness_location;

  bool saturates() const { return !bh_file.empty(); }
  bool is_magnet() const { return !remanence.is_zero(); }
  bool is_superconductor() const { return superconductivity.is_given(); }
  bool conducts() const { return is_superconductor() || ohms_law.conducts(); }

  /// Whether the eddy currents within its laminations are part of its magnetic law.
  bool has_sheet_currents() const { return lamination_thickness.has_value(); }

  /// Whether its magnetic law is another than that of vacuum.
  bool is_magnetic() const;

  /// Whether it saturates, or has a permeability that is not within a factor of 2 of vacuum's.
  bool is_permeable() const;

  /// Whether that law is H = nu (B - Br) with a scalar nu, which may vary in space.
  bool has_scalar_permeability() const;

  /// Whether that law is the same at all points.
  bool has_uniform_magnetic_law() const;
};

std::vector<input::Key> keys_of(Material &material, Regime regime);

/// Applies the rules that span several keys. Throws InputError.
void check(const Material &material, Regime regime);

} // namespace curlew::materials
