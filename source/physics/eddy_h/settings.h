#pragma once

#include "physics/common/field_data.h"
#include "physics/common/ohms_law.h"
#include "physics/common/waveforms.h"

#include <curlew/materials/bh_curve.h>

namespace curlew::physics::eddy_h {

/// Each has Ohm's law, a critical current density or both.
struct Material {
  OhmsLaw ohmic;
  input::Expression relative_permeability{1.0};              ///< with a curve, that in a weak field
  std::optional<input::Expression> critical_current_density; ///< A/m^2, in x, y, z and B
  double critical_electric_field = 1e-4;                     ///< V/m
  input::Expression exponent{25.0};                          ///< in x, y, z and B

  // Only a formulation with insulators has the rest.
  bool has_eddy_currents = true; ///< if not, its current is none or given; an insulator has rho = 0
  bool is_coil = false;
  bool is_passive = false; ///< it has no term but a linear mu dH/dt, which is kept elsewhere
  const materials::BHCurve *curve = nullptr;
  input::VectorExpression remanence; ///< T
};

inline constexpr double greatest_exponent = 1e4;

struct Settings : FieldData {
  /// In tesla. If it is given, the boundary value is zero.
  std::optional<input::VectorExpression> applied_flux_density;
  std::vector<Material> materials; ///< parallel to those of the mesh

  WaveformFile boundary_waveform, source_waveform;

  /// Whichever of the two is given.
  const input::VectorExpression &imposed() const
  {
    return applied_flux_density ? *applied_flux_density : boundary_value;
  }
};

} // namespace curlew::physics::eddy_h
