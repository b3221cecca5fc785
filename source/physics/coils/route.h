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
  double in_series = 1;
};

/// This rank's cells of the coil's material, ascending.
std::vector<int> cells_of(const mesh::Mesh &mesh, const Coil &coil);

/// `flux_parallel` has a set for each cell. Collective; throws InputError if the coil's shape and
/// terminals let no current flow, or leave it undecided.
Route find_route(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                 const Coil &coil);

/// The same for a current that runs in these ascending cells, and not only in the coil's material.
Route find_route(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                 const Coil &coil, std::vector<int> cells);

/// 1 if the flow has its moment along the coil's axis, and -1 if against it. Collective; throws
/// InputError if it has neither.
double sense_along_axis(const fem::Space &lagrange, const Flow &flow, const Route &route,
                        const Coil &coil);

} // namespace curlew::physics::coils
