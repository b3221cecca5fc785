#pragma once

#include <curlew/linalg/conjugate_gradients.h>

namespace curlew::linalg {

/// A fixed number of Chebyshev steps, for a system whose preconditioned eigenvalues are at least 1.
/// They make a closer preconditioner that is still linear and symmetric, again has eigenvalues of
/// at least 1, and needs no dot product. The number is odd, so that the result stays positive
/// definite if the largest eigenvalue was underestimated. Complex eigenvalues near that interval
/// are served nearly as well.
class Chebyshev {
public:
  /// One step, which is the preconditioner itself.
  Chebyshev() = default;

  /// The fewest steps that bring the condition number down to `condition`.
  Chebyshev(double max_eigenvalue, double condition, int most_steps);

  /// Takes the steps from a zero start. It overwrites the load.
  void solve(const System<Vector> &system, Split<Vector> &load, Split<Vector> &solution);

private:
  int steps = 1;
  double centre = 1, radius = 0; ///< of the spectrum
  double error = 0;              ///< the largest fraction of the error that the steps leave
  Split<Vector> direction, work;
};

} // namespace curlew::linalg
