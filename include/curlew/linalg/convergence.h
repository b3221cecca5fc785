#pragma once

#include <functional>

namespace curlew::linalg {

/// When to end an iteration.
struct Stopping {
  double tolerance = 1e-6; ///< on the residual's 2-norm, relative to the load's
  int max_iterations = 500;
  std::function<void(int iteration, double relative_residual)> monitor{}; ///< optional

  /// Applies the tolerance to the preconditioned residual's norm instead, which estimates the
  /// error's energy. This suits inexact Newton steps. The residual is then not recomputed.
  bool energy_norm = false;
};

enum class Outcome {
  converged,      ///< the recomputed residual meets the tolerance
  stagnated,      ///< round-off keeps the recomputed residual above the tolerance
  max_iterations, ///< the iterations ran out before the tolerance was met
  breakdown       ///< matrix or preconditioner is not positive definite in floating point
};

/// How an iteration ended.
struct Convergence {
  Outcome outcome = Outcome::converged;
  int iterations = 0;
  double relative_residual = 0;
  double min_eigenvalue = 1; ///< of the preconditioned matrix, estimated by Lanczos
  double max_eigenvalue = 1;

  double condition_estimate() const { return max_eigenvalue / min_eigenvalue; }
};

} // namespace curlew::linalg
