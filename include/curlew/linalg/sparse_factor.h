#pragma once

#include <curlew/linalg/sparse_matrix.h>

#include <functional>
#include <memory>
#include <span>

namespace curlew::linalg {

/// A factored symmetric positive definite matrix on one rank.
class SparseFactor {
public:
  virtual ~SparseFactor() = default;

  /// Factors a matrix, keeping the ordering if the pattern equals that of the last one. Returns
  /// false if the factorisation breaks down.
  [[nodiscard]] virtual bool factor(const SymmetricMatrix &matrix) = 0;

  /// Replaces right-hand sides, stored one after the other, by the solutions.
  virtual void solve(std::span<double> columns) = 0;
};

/// Chooses the library behind sparse factorisations.
using SparseFactorMaker = std::function<std::unique_ptr<SparseFactor>()>;

std::unique_ptr<SparseFactor> make_cholmod_factor();

} // namespace curlew::linalg
