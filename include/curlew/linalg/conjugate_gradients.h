#pragma once

#include <curlew/linalg/convergence.h>

#include <functional>
#include <vector>

namespace curlew::linalg {

/// A symmetric positive definite system, by its actions.
struct System {
  using Vector = std::vector<double>;
  std::function<void(const Vector &x, Vector &y)> multiply;
  std::function<void(const Vector &residual, Vector &correction)> precondition;
  std::function<double(const Vector &, const Vector &)> dot;
};

/// Preconditioned conjugate gradients from a zero start. Residuals are the recurrence's, relative
/// to `reference_norm`, so the outcome is never `stagnated`: that takes a recomputed residual.
/// In the energy norm they are relative to the first.
Convergence conjugate_gradients(const System &system, System::Vector load, System::Vector &solution,
                                double reference_norm, const Stopping &stopping);

} // namespace curlew::linalg
