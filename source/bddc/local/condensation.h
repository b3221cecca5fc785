#pragma once

#include "substructure.h"

namespace curlew::bddc {

/// Eliminates a small subdomain's interior unknowns, and applies the Schur complement
/// S = A_bb - A_bi A_ii^-1 A_ib that this leaves. The functions act as Substructure's do.
///
/// S is stored only if a product with it reads fewer bytes than one through the sparse matrix and
/// the interior factor, or while it is held for a further change of basis.
class Condensation {
public:
  Condensation(const Subdomain &part, const Interface::Boundary &shared)
      : subdomain(part), boundary(shared)
  {
  }

  /// Forms S in the workspace. Returns false if that breaks down.
  [[nodiscard]] bool factor(const linalg::SplitMatrix &matrix, Workspace &workspace);

  /// Whether S is stored, or still stands in the workspace.
  bool has_schur(const Workspace &workspace) const
  {
    return is_stored || workspace.owner_of_latest == this;
  }

  /// Both triangles of S, in the workspace, for the caller to overwrite.
  linalg::Split<linalg::MatrixView> take_schur(Workspace &workspace);

  /// Stores S. release() frees it again, unless it is worth storing for the products.
  void hold(const Workspace &workspace);
  void release();

  /// The next factor() then takes longer.
  void forget_ordering() { tree.reset(); }

  void condense(const linalg::SplitSpan &x, Workspace &workspace) const;
  void recover(const linalg::SplitSpan &x, Workspace &workspace) const;
  void add_product(const linalg::Split<double *> &x, const linalg::Split<double *> &y,
                   Workspace &workspace) const;

  /// The floating-point operations that factor() takes for a real matrix.
  double flops() const { return operations; }
  std::size_t bytes_per_product() const;

private:
  const Subdomain &subdomain;
  const Interface::Boundary &boundary;
  std::shared_ptr<const linalg::EliminationTree> tree;
  linalg::PartialCholesky interior;
  linalg::Split<linalg::PackedSymmetric> complement;
  bool is_stored = false, is_worth_storing = false;
  double operations = 0;
};

} // namespace curlew::bddc
