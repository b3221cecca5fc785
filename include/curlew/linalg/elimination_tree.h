#pragma once

#include <curlew/linalg/sparse_matrix.h>

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace curlew::linalg {

/// One dense step of a multifrontal elimination.
struct Front {
  int pivots = 0;
  int size = 0;               ///< the pivots, then all unknowns that they are coupled to
  std::vector<int> in_parent; ///< where the unknowns after the pivots stand in the parent front
  std::vector<int> children;

  /// A value of the sparse matrix that enters here.
  struct Entry {
    int source;
    unsigned short row, column;
  };
  std::vector<Entry> entries;
};

/// Where the factor's entries stand: all that a solve needs of the plan.
struct FactorPattern {
  std::vector<int> pivots;             ///< their number in each front
  IndexLists unknowns;                 ///< those of each front that are not kept, the pivots first
  std::vector<std::size_t> offsets{0}; ///< of each front's columns in the factor, and of the end
};

/// The plan for eliminating all unknowns of a sparse matrix but some. It depends on the pattern
/// alone. Made for the few thousand unknowns of a subdomain: it takes n^2 bits of memory.
struct EliminationTree {
  EliminationTree(const IndexLists &pattern, std::span<const int> kept);

  /// Children stand before their parents. The last is the root, which ends with the kept unknowns.
  std::vector<Front> fronts;
  std::shared_ptr<const FactorPattern> factor;
  double flops = 0;
};

} // namespace curlew::linalg
