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

  input::Location turns_location = {}, terminals_location = {}, axis_location = {};

  /// Whichever is given. An open coil has a current of zero.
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

/// The same as phasors, in a harmonic problem.
std::vector<std::complex<double>> drive_phasors(std::span<const Coil> coils);

} // namespace curlew::physics::coils
