#pragma once

#include <curlew/materials/ohms_law.h>
#include <curlew/materials/power_law.h>

namespace curlew::materials {

/// The power law as a material gives it. The formulas are in x, y, z, T and B.
struct Superconductivity {
  std::optional<input::Expression> critical_current_density; ///< A/m^2; empty in other materials
  double critical_electric_field = 1e-4;                     ///< V/m
  input::Expression exponent{25.0};

  bool is_given() const { return critical_current_density.has_value(); }

  /// The law at a point, in parallel with the normal state. Throws InputError, on this rank only,
  /// for a value that is out of range.
  Conduction at(const Site &site, const OhmsLaw &normal_state) const;
};

std::vector<input::Key> keys_of(Superconductivity &law);

} // namespace curlew::materials
