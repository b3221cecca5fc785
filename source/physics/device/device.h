#pragma once

#include "boundary.h"
#include "physics/circuits/connection.h"
#include "physics/coils/options.h"
#include "physics/common/field_data.h"
#include "physics/common/waveforms.h"
#include "physics/motion/options.h"
#include "physics/sheets/contacts.h"
#include "physics/sheets/sheet_layers.h"

#include <curlew/driver/settings.h>
#include <curlew/materials/material.h>

#include <string>
#include <vector>

/// What the user has described: materials, coils, boundaries and drives. It is read once, and is
/// the same for every formulation.
namespace curlew::physics::device {

using materials::Regime;

/// A current density that a material has by formulas.
struct ImpressedCurrent {
  input::VectorExpression density; ///< A/m^2
  WaveformFile waveform;
};

/// Materials whose force is reported as one.
struct Group {
  std::string name;           ///< as typed, or that of its only material
  std::vector<int> materials; ///< ascending
};

/// The values of the keys, in SI units.
struct Device {
  Device(const input::Document &document, const driver::Settings &settings, Regime regime);

  Regime regime;
  std::vector<materials::Material> materials; ///< parallel to those of the mesh
  std::vector<ImpressedCurrent> impressed;    ///< likewise
  std::vector<motion::Spin> spins;            ///< likewise
  std::vector<coils::Coil> coils;
  circuits::NetlistFile netlist_file;
  circuits::Netlist netlist;           ///< with the sources of the coils' keys; a Model makes it
  std::vector<motion::Magnet> magnets; ///< those that are not meshed
  Boundary boundary;

  // with_films() makes these a part of the materials.
  std::vector<sheets::Contact> contacts;
  std::vector<sheets::SheetLayer> sheet_layers;

  /// A source, boundary values and an exact solution for H itself, in a transient problem.
  FieldData field_data;
  WaveformFile source_waveform;

  std::vector<std::string> forces; ///< the groups whose force is reported, as typed
  Point torque_centre{};
  bool has_coil_matrix = false;
  input::Location forces_location, coil_matrix_location;

  std::vector<Group> bodies; ///< those of `forces`, which complete() sets

  /// By material: whether a changing field drives currents through it as a whole. complete() sets
  /// this for all conductors but stranded coils. A Model clears it for some laminated ones.
  std::vector<bool> has_eddy_currents;

  void declare(input::Schema &schema, const driver::Settings &settings);

  /// Applies the rules that span several keys. Throws InputError.
  void complete(const driver::Settings &settings);

  int n_materials() const { return static_cast<int>(materials.size()); }

  /// The coil that is made of a material, or null.
  const coils::Coil *coil_of(int material) const;

  /// Whether the material is a stranded coil or has an impressed density.
  bool is_winding(int material) const;

  /// Whether it is any coil or has an impressed density.
  bool has_given_current(int material) const;

  /// Whether it turns, and has currents from that.
  bool turns(int material) const { return spins[material].drives_currents; }

  bool has_rotation() const;
  bool has_saturating_iron() const;
  bool has_insulators() const; ///< materials without eddy currents, such as air and windings
  bool has_magnets() const;    ///< meshed or not
  bool has_impressed_current() const;
  bool has_applied_field() const;

  /// The applied flux density if there is one, and else the boundary value of H.
  const input::VectorExpression &imposed_field() const;

  /// The materials around which a coefficient jumps: permeable ones, and those with eddy currents
  /// unless the field is steady.
  std::vector<int> distinct_materials() const;
};

} // namespace curlew::physics::device
