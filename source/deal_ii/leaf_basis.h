#pragma once

#include "potentials.h"

#include <curlew/linalg/sparse_columns.h>

namespace curlew::deal_ii {

/// The functions in which BDDC sees a cell. They are those of deal.II's free unknowns, with the
/// hanging ones eliminated. But on each line, all after the first are replaced by the gradients of
/// the line's bubbles, as bddc::Edge demands.
struct LeafBasis {
  /// Throws InputError unless the constraints are correct ones, of hanging nodes and of a Dirichlet
  /// boundary.
  LeafBasis(const Forest &forest, const Potentials &potentials, const Leaf &leaf);

  std::vector<GlobalIndex> dofs;
  linalg::SparseColumns functions; ///< a column for each of those, in the cell's own functions

  // These two refer to places in `dofs`. No edge knows yet whether its vertices are fixed.
  std::vector<bddc::Edge> edges;
  std::vector<bddc::GradientEntry> gradient; ///< on the lines that start at a hanging vertex

  std::vector<GlobalIndex> fixed_vertices; ///< as far as this cell shows them
  std::vector<bool> is_constrained;        ///< for each of the cell's own functions
};

} // namespace curlew::deal_ii
