#pragma once

#include <curlew/linalg/sparse_columns.h>
#include <curlew/linalg/split.h>

#include <memory>

namespace curlew::linalg {

/// The LU factors of a real or complex matrix on one rank, by UMFPACK. The pivots stay on the
/// diagonal, which suits a matrix whose symmetric part is definite.
class UnsymmetricFactor {
public:
  /// Entries at one place are summed. Returns false if the matrix is singular.
  [[nodiscard]] bool factor(const Split<std::vector<Triplet>> &entries, int size);

  /// Replaces a right-hand side by the solution. It must be complex if the matrix is.
  void solve(Split<std::vector<double>> &x) const;

private:
  std::shared_ptr<void> numeric;
  bool is_complex = false;
};

} // namespace curlew::linalg
