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

  /// Until it is freed.
  const linalg::Split<linalg::PackedSymmetric> &schur() const { return complement; }
  bool has_schur() const { return is_stored; }

  /// Replaces S by sparse blocks, if products with those read fewer bytes.
  void prepare_iteration();

  /// Frees S. Only factor() may follow.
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
  void clear_boundary(linalg::Split<linalg::Vector> &x) const;

  const Subdomain &subdomain;
  const Interface::Boundary &boundary;
  std::shared_ptr<const linalg::EliminationTree> tree;
  linalg::PartialCholesky interior;
  linalg::Split<linalg::PackedSymmetric> complement;
  linalg::Submatrix inward, outward, along; ///< A_ib, A_bi and A_bb, in the place of S
  bool is_stored = false;
  double operations = 0;
};

} // namespace curlew::bddc
