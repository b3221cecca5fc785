#pragma once

#include <curlew/fem/space.h>
#include <curlew/results/options.h>

#include <limits>

namespace curlew::results {

/// Where a sample of a probe lies.
struct Hit {
  static constexpr GlobalIndex nowhere = std::numeric_limits<GlobalIndex>::max();

  GlobalIndex id = nowhere; ///< of the cell, and negative for a film; the same on all ranks
  int cell = -1;            ///< -1 on all ranks but the cell's
  Point reference{};
};

Point place(const Probe &probe, int sample);

/// For each sample, the cell of lowest id that holds it, with films before all others. A mesh's
/// faces cut inside a curved wall, so a sample that is no further out than such a wall gets the
/// nearest point. Collective.
std::vector<Hit> find_cells(const fem::Space &space, const Probe &probe);

} // namespace curlew::results
