#pragma once

#include "substructure.h"

#include <curlew/linalg/submatrix.h>

namespace curlew::bddc {

/// Eliminates a small subdomain's interior unknowns, and applies the Schur complement
/// S = A_bb - A_bi A_ii^-1 A_ib that this leaves. The functions act as Substructure's do.
class Condensation {
public:
  Condensation(const Subdomain &part, const Interface::Boundary &shared)
      : subdomain(part), boundary(shared)
  {
  }

  /// Forms S. Returns false if that breaks down.
  [[nodiscard]] bool factor(const linalg::SplitMatrix &matrix, Workspace &workspace);

  /// Until release().
  const linalg::Split<linalg::PackedSymmetric> &schur() const { return complement; }
  bool has_schur() const { return is_stored; }

  /// Copies from the matrix what the iteration needs, unless that has been done since factor(),
  /// and frees S if products without it read fewer bytes.
  void prepare_iteration();

  /// Frees S.
  void release();

  /// The next factor() then takes longer.
  void forget_ordering() { tree.reset(); }

  void condense(const linalg::SplitSpan &x, Workspace &workspace) const;
  void recover(const linalg::SplitSpan &x, Workspace &workspace) const;
  void add_product(const linalg::Split<double *> &x, const linalg::Split<double *> &y,
                   Workspace &workspace) const;

  /// Of factor(), for a real matrix.
  double flops() const { return operations; }
  std::size_t bytes_per_product() const;

private:
  const Subdomain &subdomain;
  const Interface::Boundary &boundary;
  std::shared_ptr<const linalg::EliminationTree> tree;
  linalg::PartialCholesky interior;
  linalg::Split<linalg::PackedSymmetric> complement;
  linalg::Submatrix inward, outward, along; ///< A_ib, A_bi and, without S, A_bb
  bool is_stored = false, is_prepared = false;
  double operations = 0;
};

} // namespace curlew::bddc
