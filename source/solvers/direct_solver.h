#pragma once

#include <curlew/linalg/convergence.h>
#include <curlew/linalg/split_sparse.h>
#include <curlew/solvers/gathered_system.h>

#include <optional>
#include <string>

namespace curlew::solvers {

/// Makes factors of one rank's matrices, with "cholmod" or one of amesos_solvers().
linalg::SparseFactorMaker sparse_factor_maker(const std::string &library);

/// Factors the whole matrix on the first rank, as a cross-check. Its functions act as those of
/// LinearSolver do.
class DirectSolver {
public:
  /// If no library is named, it takes the best one that Amesos2 has for the size, or else CHOLMOD.
  /// UMFPACK factors a complex matrix.
  DirectSolver(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains,
               const std::optional<std::string> &library);

  /// Factors the matrix again, with the values that the subdomains have now.
  void factor();

  /// Refines the solution while that helps. Each pair of triangular solves counts as an iteration.
  linalg::Convergence solve(const bddc::ComplexVectors &load, bddc::ComplexVectors &solution,
                            const linalg::Stopping &stopping);

  std::string library() const { return matrix.is_complex() ? "umfpack" : name; }

private:
  GatheredSystem system;
  linalg::Split<linalg::SymmetricMatrix> matrix;
  std::string name;
  linalg::SplitFactor inverse;
};

} // namespace curlew::solvers
