#pragma once

#include "boundary.h"
#include "physics/coils/options.h"
#include "physics/common/ohms_law.h"

#include <curlew/driver/settings.h>

#include <string>
#include <string_view>
#include <vector>

/// What the problems in the vector potential share: coils, iron and magnets in insulating air.
namespace curlew::physics::magnetic {

struct Material {
  input::Expression relative_permeability{1.0};
  std::string bh_file; ///< ready to open; empty for a linear material
  input::Location bh_location;
  input::VectorExpression remanence;       ///< T
  input::VectorExpression current_density; ///< A/m^2
  OhmsLaw ohms_law;
  bool is_superconductor = false;

  bool conducts() const { return is_superconductor || ohms_law.conducts(); }
};

/// The values of their keys, in SI units.
struct Device {
  Device(const input::Document &document, const driver::Settings &settings);

  std::vector<Material> materials; ///< parallel to those of the mesh
  std::vector<coils::Coil> coils;
  Boundary boundary;
  std::vector<std::string> forces; ///< the materials whose force is reported, as typed
  input::Location forces_location;
  std::vector<int> bodies;       ///< their indices, which complete() sets
  bool drives_each_coil = false; ///< in turn, for their matrix

  enum class Laws { all, linear }; ///< without B-H curves and magnets, which the caller refuses

  void declare(input::Schema &schema, const driver::Settings &settings, Laws laws = Laws::all);

  // These throw InputError.
  void complete(const driver::Settings &settings);
  void require_no_time(std::string_view kind) const;

  /// Whether a changing field induces currents in it: it conducts, and is no stranded coil.
  bool has_eddy_currents(int material) const;
  std::vector<int> materials_with_eddy_currents() const;

  /// Whether it is a coil or has an impressed density.
  bool has_given_current(int material) const;

  /// Whether its law is another than that of vacuum.
  bool is_magnetic(int material) const;

  /// Whether it has a B-H curve, or a permeability that is not within a factor of 2 of vacuum's.
  bool is_permeable(int material) const;

  /// Those that are best given subdomains of their own, because alpha or beta jumps around them.
  std::vector<int> distinct_materials(bool with_eddy_currents) const;

  bool has_rough_coefficients() const;
};

/// Output/Coil matrix.
struct CoilMatrix {
  bool is_wanted = false;
  input::Location location;

  void declare(input::Schema &schema);
  void complete(Device &device) const; ///< throws InputError
};

} // namespace curlew::physics::magnetic
