#pragma once

#include <curlew/linalg/convergence.h>
#include <curlew/linalg/vectors.h>

#include <functional>

namespace curlew::linalg {

/// A symmetric system with a positive definite preconditioner, by their actions on a Vector or a
/// BlockVector. Both may be complex symmetric instead. The vector for a result has the right shape
/// when a function is called.
template <typename V>
struct System {
  std::function<void(const Split<V> &x, Split<V> &y)> multiply;
  std::function<void(const Split<V> &residual, Split<V> &correction)> precondition;
  std::function<double(const V &, const V &)> dot; ///< of real vectors

  /// Whether the matrix may be singular. Some part of the load then lies in its kernel, if only by
  /// round-off. The residual cannot fall below that part, and the iteration diverges if it goes on.
  bool semidefinite = false;
};

/// Preconditioned conjugate gradients from a zero start. Residuals are the recurrence's, relative
/// to `reference_norm`; in the energy norm they are relative to the first.
///
/// A complex load takes the unconjugated form of van der Vorst and Melissen (COCG), and gets the
/// moduli of the eigenvalues as its estimates.
///
/// A semidefinite system gets the iterate with the least residual, and the outcome `stagnated` once
/// there is no hope of a better one.
template <typename V>
Convergence conjugate_gradients(const System<V> &system, Split<V> load, Split<V> &solution,
                                double reference_norm, const Stopping &stopping);

} // namespace curlew::linalg
