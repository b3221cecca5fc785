#pragma once

#include <curlew/fem/space.h>
#include <curlew/results/options.h>

#include <limits>

namespace curlew::results {

/// Where a sample of a probe lies.
struct Hit {
  static constexpr GlobalIndex nowhere = std::numeric_limits<GlobalIndex>::max();

  /// The id of the cell, which is the same on all ranks. It is made negative for a film.
  GlobalIndex id = nowhere;

  int cell = -1; ///< the cell's local index, or -1 on all other ranks
  Point reference{};
};

/// The point at which a sample of the probe lies.
Point place(const Probe &probe, int sample);

/// Finds for each sample the cell of lowest id that holds it, with films before all other cells.
/// The faces of a mesh cut inside a curved wall, so a sample that lies between them and that wall
/// gets the nearest point of the mesh. Collective.
std::vector<Hit> find_cells(const fem::Space &space, const Probe &probe);

} // namespace curlew::results
