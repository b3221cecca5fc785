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
/// the factor of the others and the dense Schur complement on the kept ones.
class PartialCholesky {
public:
  /// Scratch space, to be shared by many factorisations so that it stays in the cache.
  struct Workspace {
    std::deque<Split<Matrix>> fronts; ///< one for each depth in the tree
    std::vector<double> vector;
  };

  /// Returns the Schur complement, which lives in the workspace, or nothing after a breakdown.
  /// The tree need not outlive the call.
  std::optional<Split<MatrixView>> factor(const EliminationTree &tree, const SplitMatrix &matrix,
                                          Workspace &workspace);

  /// Solves with the block of the eliminated unknowns. Leaves the kept entries of x alone.
  /// That must be complex if the matrix was.
  void solve(const SplitSpan &x, Workspace &workspace) const;

  std::size_t bytes() const { return columns.n_parts() * columns.real().size() * sizeof(double); }

private:
  bool factor(const EliminationTree &tree, int index, std::size_t depth, const SplitMatrix &matrix,
              Workspace &workspace);
  template <int Parts, int PartsOfL>
  void forward(const std::span<double> *x, Workspace &workspace) const;
  template <int Parts, int PartsOfL>
  void backward(const std::span<double> *x, Workspace &workspace) const;

  std::shared_ptr<const FactorPattern> pattern;
  /// Each from its diagonal down, with the diagonal inverted. The kept rows are left out: they
  /// would be most of the factor, and the sparse matrix can stand in for them.
  Split<Buffer<double>> columns;
};

} // namespace curlew::linalg
