#pragma once

#include <curlew/linalg/sparse_columns.h>
#include <curlew/linalg/split.h>

#include <mpi.h>

#include <memory>
#include <vector>

namespace curlew::solvers {

/// The LU factors of a real or complex matrix, which MUMPS spreads over the ranks. The pivots stay
/// on the diagonal, so the factors are accurate enough for a preconditioner, but not for a direct
/// solver. All functions are collective, and so is the destructor.
class DistributedFactor {
public:
  using Entries = linalg::Split<std::vector<linalg::Triplet>>;
  using Vector = linalg::Split<std::vector<double>>;

  static std::unique_ptr<DistributedFactor> make(MPI_Comm comm, int size, bool is_complex);
  virtual ~DistributedFactor() = default;

  /// Any rank may give any entries, and those at one place are summed. The order of elimination is
  /// kept for as long as the places stay the same. Returns false if the matrix is singular.
  [[nodiscard]] virtual bool factor(Entries entries) = 0;

  /// Replaces a right-hand side by the solution. The first rank holds both, and the parts are empty
  /// on the others. They must be complex if the matrix is.
  virtual void solve(Vector &x) = 0;
};

} // namespace curlew::solvers
