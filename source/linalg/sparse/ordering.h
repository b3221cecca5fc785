#pragma once

#include "bit_matrix.h"

#include <curlew/linalg/sparse_matrix.h>

namespace curlew::linalg {

/// Sets of unknowns whose columns in the factor have the same rows, in the order of elimination.
struct Supernodes {
  IndexLists pivots;
  std::vector<int> sizes; ///< the pivots, and all later unknowns that they are coupled to
  BitMatrix rows;         ///< those unknowns, in the column of each supernode's first pivot

  template <typename Visit>
  void for_rows(int supernode, int limit, const Visit &visit) const
  {
    rows.for_rows(pivots[supernode].front(), limit, visit);
  }
};

/// Orders the first `n_free` unknowns by least degree in the graph that elimination leaves. Each
/// has a column in the graph, which includes its diagonal.
Supernodes minimum_degree(BitMatrix graph, int n, int n_free);

} // namespace curlew::linalg
