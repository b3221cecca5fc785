#pragma once

#include "leaf_basis.h"

namespace curlew::deal_ii {

/// The leaves of each of this rank's subdomains. Siblings stay together unless labels part them.
std::vector<std::vector<int>> group_leaves(const Forest &forest);

/// All of a subdomain but its id, its matrices, its coefficients and its fixed vertices.
bddc::Subdomain outline(std::span<const int> leaves, std::span<const LeafBasis> bases);

/// Tells the edges which of their vertices lie on the Dirichlet boundary. Collective.
void mark_fixed_vertices(MPI_Comm comm, std::span<const LeafBasis> bases,
                         std::span<bddc::Subdomain> subdomains);

/// What the weights and the objects need to know of a cell beside its matrix.
struct CellShape {
  explicit CellShape(const Leaf &leaf);

  /// Describes the cell, with the alpha and the beta that would give a box of these widths the same
  /// energies.
  bddc::Cell describe(linalg::MatrixView matrix, int order) const;

  int material = 0;
  std::array<double, 3> widths{};
  std::array<bool, 12> is_reversed{};
};

} // namespace curlew::deal_ii
