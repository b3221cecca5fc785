#pragma once

#include <curlew/linalg/elimination_tree.h>
#include <curlew/linalg/matrix.h>
#include <curlew/linalg/split_sparse.h>

#include <deque>
#include <memory>
#include <optional>
#include <span>

namespace curlew::linalg {

/// A multifrontal Cholesky factorisation that stops before the kept unknowns. One pass yields both
/// the factor of the free ones and the dense Schur complement S = A_kk - A_kf A_ff^-1 A_fk.
///
/// The kept rows would be most of the factor. They are not stored, and the functions that need
/// them take the sparse matrix instead. Vectors must be complex if the matrix is.
class PartialCholesky {
public:
  /// Scratch space, to be shared by many factorisations so that it stays in the cache.
  struct Workspace {
    std::deque<Split<Matrix>> fronts; ///< one for each depth in the tree
    Split<Matrix> panel;
    Split<std::vector<double>> free, kept;
  };

  /// Returns the lower triangle of S, which lives in the workspace, or nothing after a breakdown.
  /// The tree need not outlive the call.
  std::optional<Split<MatrixView>> factor(const EliminationTree &tree, const SplitMatrix &matrix,
                                          Workspace &workspace);

  /// x_f = A_ff^-1 x_f, and then x_k -= A_kf x_f, which makes x_k the load of S.
  void condense(const SplitMatrix &matrix, const SplitSpan &x, Workspace &workspace) const;

  /// x_f -= A_ff^-1 A_fk x_k, which completes the solution once x_k holds its part of it.
  void recover(const SplitMatrix &matrix, const SplitSpan &x, Workspace &workspace) const;

  /// y += S x, for vectors of the kept unknowns alone.
  void add_schur_product(const SplitMatrix &matrix, const Split<double *> &x,
                         const Split<double *> &y, Workspace &workspace) const;

  /// The bytes that such a product reads from the factor and from the sparse matrix.
  std::size_t bytes_per_product() const;

private:
  bool factor_front(const EliminationTree &tree, int index, std::size_t depth,
                    const SplitMatrix &matrix, Workspace &workspace);

  /// Returns A_ff^-1 A_fk x, which lives in the workspace.
  Split<double *> lift(const SplitMatrix &matrix, const Split<double *> &x,
                       Workspace &workspace) const;
  void solve(const Split<double *> &free) const;

  std::shared_ptr<const FactorPattern> pattern;
  Split<std::vector<double>> panels;
};

} // namespace curlew::linalg
