#pragma once

#include <curlew/input/document.h>
#include <curlew/materials/material.h>
#include <curlew/results/log.h>

/// The heat equation, and the iteration that couples it to any formulation of the field.
namespace curlew::physics::thermal {

/// How heat leaves through a surface, or from a material into those without a temperature.
struct Surface {
  std::string name;                                  ///< as typed
  input::Location location;                          ///< of its subsection
  std::optional<input::Expression> temperature = {}; ///< K
  input::Expression transfer_coefficient{0.0};       ///< W/(m^2 K)
  input::Expression emissivity{0.0};
  std::optional<input::Expression> ambient = {}; ///< K

  bool exchanges() const { return !transfer_coefficient.is_zero() || !emissivity.is_zero(); }
};

/// The values of the keys in the subsection Heat.
struct Options {
  explicit Options(const input::Document &document);

  std::optional<input::Expression> initial_temperature; ///< K
  std::vector<Surface> surfaces;

  void declare(input::Schema &schema);

  /// Gives the materials the initial temperature, and applies the rules that span several keys.
  /// Throws InputError.
  void complete(std::vector<materials::Material> &materials, materials::Regime regime,
                bool has_time) const;
};

/// Whether there is a heat equation.
bool has_heat(std::span<const materials::Material> materials);

/// Warns of each material that has a Specific heat, and so is presumably meant to warm, but has no
/// temperature.
void warn_of_missing_conductivities(std::span<const materials::Material> materials,
                                    results::Log &log);

} // namespace curlew::physics::thermal
