#pragma once

#include "classes.h"

#include <curlew/linalg/sparse_columns.h>

namespace curlew::bddc {

/// This rank's part of the interface as a mesh: the regions at each unknown, and the mesh edges
/// where more than two meet, which coarse edges are made of.
struct Skeleton {
  /// Collective. Ranks agree on all that they share.
  Skeleton(const Interface &interface, std::span<const Subdomain> subdomains,
           std::span<const Regions> regions);

  struct Vertex {
    GlobalIndex number = 0;
    bool fixed = false;
  };

  struct Segment {
    std::array<int, 2> vertices{};
    std::array<bool, 2> corner{}; ///< whether a coarse edge must end there
    double length = 0;
    std::array<bool, 2> negated{}; ///< as in Edge; only at a corner
  };

  std::vector<Signature> signatures; ///< for each slot, of the regions that hold it

  std::vector<Vertex> vertices;
  std::vector<Segment> segments;
  linalg::IndexLists segment_slots; ///< in the order of Edge

  /// For each vertex, the gradient of its hat function, by slots.
  linalg::SparseColumns gradients;
};

} // namespace curlew::bddc
