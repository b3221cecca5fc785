#pragma once

#include <curlew/linalg/sparse_matrix.h>

#include <cstddef>
#include <span>
#include <vector>

namespace curlew::linalg {

/// One dense step of a multifrontal elimination.
struct Front {
  int pivots = 0;
  int eliminated = 0;         ///< the unknowns that are not kept, which come first
  std::vector<int> unknowns;  ///< the pivots, then all that they are coupled to
  std::vector<int> in_parent; ///< where the unknowns after the pivots stand in the parent front
  std::vector<int> children;

  /// A value of the sparse matrix that enters here.
  struct Entry {
    int source;
    unsigned short row, column;
  };
  std::vector<Entry> entries;

  std::size_t offset = 0; ///< of the pivots' columns in the factor

  int size() const { return static_cast<int>(unknowns.size()); }
};

/// The plan for eliminating all unknowns of a sparse matrix but some. It depends on the pattern
/// alone. Made for the few thousand unknowns of a subdomain: it takes n^2 bits of memory.
struct EliminationTree {
  EliminationTree(const IndexLists &pattern, std::span<const int> kept);

  /// Children stand before their parents. The last is the root, which ends with the kept unknowns.
  std::vector<Front> fronts;
  std::size_t factor_size = 0;
  double flops = 0;
};

} // namespace curlew::linalg
