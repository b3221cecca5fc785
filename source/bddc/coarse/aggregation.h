#pragma once

#include "objects/change_of_basis.h"

#include <curlew/bddc/options.h>

namespace curlew::bddc {

/// A subdomain as the next level sees it: an edge element whose edges are coarse edges, a
/// nodal element whose nodes are objects, or both.
struct CoarseElement {
  double position = 0;
  Cell cell;
  std::vector<GlobalIndex> dofs; ///< the primal coefficients' global numbers
  linalg::Split<linalg::Matrix> matrix;
  std::vector<Edge> edges;
  std::vector<GradientEntry> gradient;
  std::vector<double> constant;
  std::vector<Role> roles;

  void write(parallel::Message &message) const;
  static CoarseElement read(parallel::Message &message);
};

/// Numbers the primal coefficients, and describes each subdomain but for its matrix. Collective.
std::vector<CoarseElement> coarse_elements(const ChangeOfBasis &change,
                                           std::span<const Subdomain> subdomains);

/// The number of aggregates on the next level: a power of two, and 1 for a direct solve.
/// `levels` counts that level and those above it, and is empty to choose the fastest.
GlobalIndex count_aggregates(GlobalIndex n_subdomains, GlobalIndex coarse_size,
                             std::optional<int> levels, bool is_real_and_repeated);

/// Assembles elements into a subdomain of the next level, with neither id nor position. Its
/// `cell_dofs` are the elements' unknowns. The assembler of the `last` call serves again if those
/// are the same, and is replaced otherwise.
Subdomain aggregate(std::span<const CoarseElement> elements,
                    std::optional<linalg::Assembler> &last);

} // namespace curlew::bddc
