#pragma once

#include <curlew/mesh/cells.h>
#include <curlew/mesh/periodicity.h>

#include <map>
#include <span>

namespace curlew::mesh {

/// A face of a periodic side, as the first rank gets it.
struct SideFace {
  int n_corners = 0;
  std::array<GlobalIndex, 4> ids{-1, -1, -1, -1}; ///< anticlockwise as seen from outside
  std::array<Point, 4> corners{};
  std::array<std::uint32_t, 4> labels{}; ///< see Film::labels
  int material = 0;
};

using PeriodicSide = std::vector<SideFace>;

/// How one side lies on another.
struct Match {
  Motion motion;
  std::map<GlobalIndex, GlobalIndex> images; ///< of the vertices
};

/// Tries the hints and their inverses, and then all motions that could fit, from the least rotation
/// on. The first that also takes each material into itself is preferred. Throws InputError if none
/// takes the faces onto each other.
Match match_sides(const PeriodicPair &pair, const std::array<PeriodicSide, 2> &sides,
                  std::span<const Motion> hints, Section section);

} // namespace curlew::mesh
