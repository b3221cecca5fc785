#pragma once

#include "current_modes.h"

#include <curlew/fem/interpolation.h>

namespace curlew::physics::magnetic_field::h_phi {

/// A domain at rest or in frequency, with its coils wound and its cuts found.
///
/// The unknown h is H less the applied field, and so has no tangential part on the flux-normal
/// faces. It is a *source field*, which carries the currents of all coils and the impressed ones,
/// plus a field of the joint space. All functions are collective, and throw InputError.
struct TimelessModel : Domain {
  TimelessModel(device::Device as_read, const mesh::Mesh &its_mesh, const driver::Context &run);

  /// The source field of these currents in a turn of each coil.
  fem::Field source_field(std::span<const double> currents, bool with_impressed);

  /// The mode with one ampere in this coil alone, or null if only other coils return its current.
  const CurrentModes::Mode *own_mode(int coil) const;

  /// The source field of that mode. `way_out` completes the message if there is none.
  fem::Field field_of_ampere(int coil, std::string_view way_out) const;

  /// The applied flux density; empty if there is none.
  const fem::VectorFunction applied;

  /// The interpolant of the applied H, where iron or eddy currents may expel it. Only a field of
  /// the edge space can be cancelled by h. The exterior's large cells take the formulas instead.
  const std::optional<fem::Field> applied_interpolant;

  SourceFields sources;
  CurrentModes modes;
  const fem::JointSpace joint;

private:
  std::optional<fem::Field> impressed;
};

/// A source field has its whole circulation on a cut, and so may have far more energy than the
/// solution, above all in iron. A solve is accurate relative to the energy that it removes. If too
/// little energy remains beside that, this function gives the tolerance for a second solve.
std::optional<double> second_tolerance(double removed_energy, double remaining_energy,
                                       double tolerance);

} // namespace curlew::physics::magnetic_field::h_phi
