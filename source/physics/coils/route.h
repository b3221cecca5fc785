#pragma once

#include "conduction.h"
#include "options.h"

#include <array>
#include <optional>
#include <string>

namespace curlew::physics::coils {

/// Two flux-parallel planes that cut a loop open. Their images close it again.
struct Mirrors {
  std::array<Vector3, 2> normals{}; ///< of length 1; equal if the planes are one
  Point common_point{};
};

/// Where a coil's current enters, runs and leaves.
struct Route {
  Conductor conductor;
  mesh::Cut cut; ///< rises by 1 from the first terminal to the second, or once around the loop
  std::optional<Mirrors> mirrors;

  /// The flux linkage takes the current back from the second terminal to the first through this.
  Point apex{};
  std::string description; ///< such as "a closed loop"

  /// The copies of the conductor that mirrors and sectors put in series. The others lie side by
  /// side. So (J, cut) is this many times the current through the section of the whole coil.
  double n_in_series = 1;

  bool is_toroidal = false; ///< whether it winds around a ring, and so has no magnetic moment
};

/// This rank's cells of the coil's material and of the conductors that are joined to it, ascending.
/// Collective.
std::vector<int> cells_of(const mesh::Mesh &mesh, const Coil &coil);

/// Names the joined conductors for the log, as in ", together with lead". It is empty if there are
/// none.
std::string describe_joined(const mesh::Mesh &mesh, const Coil &coil);

/// Finds the route from the coil's shape. `flux_parallel` has a set for each cell. Collective;
/// throws InputError if the coil's shape and terminals let no current flow, or leave it undecided.
Route find_route(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                 const Coil &coil);

/// The same for a current that runs in these ascending cells.
Route find_route(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                 const Coil &coil, std::vector<int> cells);

/// Route::n_in_series for these cells. Collective.
double copies_in_series(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel,
                        std::span<const int> cells);

/// Throws InputError if the conductor touches the flux-parallel boundary away from its electrodes.
/// Collective.
void require_no_other_contact(const mesh::Mesh &mesh,
                              std::span<const mesh::EntitySet> flux_parallel, const Coil &coil,
                              const Route &route);

/// 1 if the flow has its moment along the coil's axis, and -1 if against it. In a toroid, the
/// flux circles that axis instead. Collective; throws
/// InputError if it has neither.
double sense_along_axis(const fem::Space &lagrange, const Flow &flow, const Route &route,
                        const Coil &coil);

} // namespace curlew::physics::coils
