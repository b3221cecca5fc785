#pragma once

#include "physics/common/waveforms.h"

#include <curlew/input/expression.h>
#include <curlew/materials/material.h>
#include <curlew/mesh/options.h>

#include <complex>
#include <optional>
#include <span>
#include <string>
#include <vector>

// docs/reference/parameters.md says what each value means.

namespace curlew::physics::coils {

/// With more coils than this, the log gives only the first few and the totals.
inline constexpr std::size_t most_coils_in_log = 8;

enum class Type { stranded, solid };

struct Coil {
  std::string name;         ///< as typed
  input::Location location; ///< of its subsection
  int material = 0;         ///< an index into Mesh::material_names, which complete() sets

  Type type = Type::stranded;
  double turns = 1;
  std::optional<input::Expression> current = {}; ///< in a turn
  std::optional<input::Expression> voltage = {};
  WaveformFile waveform = {};
  double phase = 0;                        ///< of a harmonic drive, in degrees
  double resistance = 0;                   ///< in series
  std::vector<std::string> terminals = {}; ///< none or two
  Point axis{0, 0, 1};

  std::optional<double> strand_diameter = {}; ///< m
  int strands = 1;                            ///< in parallel in a turn

  input::Location turns_location = {}, terminals_location = {}, axis_location = {};
  input::Location phase_location = {}, diameter_location = {};

  // A device::Model sets these.
  bool is_in_netlist = false;
  bool is_stack = false;               ///< whether its turns are layers of one block
  bool has_gap = false;                ///< whether its terminals lie inside the mesh
  std::vector<int> gap_materials = {}; ///< those through which its source may then pass
  std::vector<int> joined = {}; ///< the other materials into which a solid one's current passes

  /// Whether the current follows from a voltage or from a circuit.
  bool has_free_current() const { return voltage || is_in_netlist; }
  bool is_driven() const { return is_in_netlist || !drive().is_zero(); }
  bool has_solid_turns() const { return type == Type::solid && turns > 1; }

  /// The voltage or the current, whichever is given. An open coil has a current of zero.
  input::Expression drive() const
  {
    return voltage.value_or(current.value_or(input::Expression()));
  }
};

/// The coils that a file names, in its order.
std::vector<Coil> named_coils(const input::Document &document);

/// Adds the subsection Coils.
void declare(input::Schema &schema, std::vector<Coil> &coils, materials::Regime regime);

/// Finds each coil's material, and checks what needs no mesh. Throws InputError.
void complete(std::vector<Coil> &coils, const mesh::MaterialOptions &materials);

/// The voltage, or else the current in a turn, of each coil. Throws InputError for one that is not
/// finite.
std::vector<double> drive_values(std::span<const Coil> coils, double time = 0);

/// The phasor of peak cos(w t + phase), for a phase in degrees.
std::complex<double> phasor_of(double peak, double phase);

/// The drives as phasors, in a harmonic problem.
std::vector<std::complex<double>> drive_phasors(std::span<const Coil> coils);

} // namespace curlew::physics::coils
