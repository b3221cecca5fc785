#pragma once

#include <curlew/materials/effective_curve.h>
#include <curlew/materials/steinmetz.h>
#include <curlew/materials/superconductivity.h>
#include <curlew/materials/thermal.h>

#include <string>

namespace curlew::materials {

/// How a problem's field depends on the time, which decides the laws that it can have.
enum class Regime { steady, harmonic, transient };

/// The values of a material's keys, in SI units. docs/models/materials.md says what they mean.
struct Material {
  AxisFormulas relative_permeability{1.0};
  std::string bh_file;               ///< ready to open; empty for a linear material
  input::VectorExpression remanence; ///< at the initial temperature
  std::optional<input::VectorExpression> remanence_in_T; ///< the formulas as typed, if they use T
  input::Expression magnetisation_factor{1.0};
  double loss_tangent = 0;
  std::optional<Steinmetz> steinmetz;

  OhmsLaw ohms_law;
  Superconductivity superconductivity;

  /// The direction across laminations or tapes. For a sheet, it says which way the normal points.
  std::optional<input::VectorExpression> normal;

  double stacking_factor = 1;
  std::optional<double> lamination_thickness;

  std::optional<double> sheet_thickness;
  bool has_surface_impedance = false;
  std::optional<ContactLaw> contact; ///< set only in a material that stands for a contact

  // These describe a winding of round strands, and are set from its coil.
  double fill_factor = 1;                ///< the metal's share
  std::optional<double> strand_diameter; ///< empty in a steady field

  Thermal thermal;

  /// The temperature wherever `state` gives none. See set_initial_temperature().
  std::optional<input::Expression> initial_temperature;
  std::shared_ptr<const SiteState> state; ///< null unless an iteration sets T or B

  /// In a harmonic problem, iron that saturates follows the effective curve for this sinusoid. An
  /// iteration then gives it the reluctivity of each point, so that each solve is linear.
  std::optional<Sinusoid> sinusoid;
  std::function<double(const fem::CellValues &, int q)> frozen_reluctivity;

  input::Location bh_location, loss_tangent_location, stacking_factor_location, thickness_location;
  input::Location sheet_location, skin_location;

  bool saturates() const { return !bh_file.empty(); }
  bool is_magnet() const { return !remanence.is_zero(); }
  bool is_superconductor() const { return superconductivity.is_given(); }
  bool is_sheet() const { return sheet_thickness.has_value(); }
  bool is_laminated() const { return normal && !is_superconductor() && !is_sheet(); }
  bool has_temperature() const { return thermal.conductivity.has_value(); }
  bool conducts() const { return is_superconductor() || ohms_law.conducts(); }

  /// Whether the eddy currents within its laminations or strands are part of its magnetic law.
  bool has_sheet_currents() const { return lamination_thickness || strand_diameter; }

  /// The remanence as the user gave it, which may depend on T.
  const input::VectorExpression &typed_remanence() const
  {
    return remanence_in_T ? *remanence_in_T : remanence;
  }

  /// Whether its magnetic law differs from that of vacuum.
  bool is_magnetic() const;

  /// Whether it saturates, or has a permeability that is not within a factor of 2 of vacuum's.
  bool is_permeable() const;

  /// Whether its magnetic law is H = nu (B - Br) with a scalar nu, which may vary in space but not
  /// in time.
  bool has_scalar_permeability() const;

  /// Whether its magnetic law is the same at all points.
  bool has_uniform_magnetic_law() const;

  /// Whether it is no superconductor, and has a resistivity that depends on B.
  bool is_magnetoresistive() const;

  /// Whether these laws change with the SiteState.
  bool magnetic_law_varies() const;
  bool conduction_varies() const;

  /// The formulas of its magnetic law, those of its conduction, and all formulas including the
  /// thermal ones.
  std::vector<const input::Expression *> magnetic_formulas() const;
  std::vector<const input::Expression *> electric_formulas() const;
  std::vector<const input::Expression *> formulas() const;

  /// Must be called before check(). Throws InputError if a formula needs a temperature and gets
  /// none.
  void set_initial_temperature(const std::optional<input::Expression> &temperature);
};

std::vector<input::Key> keys_of(Material &material, Regime regime);

/// Applies the rules that span several keys. Throws InputError.
void check(const Material &material, Regime regime);

} // namespace curlew::materials
