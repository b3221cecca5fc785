#include "lapack.h"

#include <curlew/linalg/conjugate_gradients.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace curlew::linalg {
namespace {

/// The tridiagonal matrix of the Lanczos process that conjugate gradients carry out implicitly.
class Lanczos {
public:
  void add_step(Complex alpha, Complex beta)
  {
    diagonal.push_back(1.0 / alpha + beta / last_alpha);
    if (diagonal.size() > 1)
      subdiagonal.push_back(std::sqrt(beta) / last_alpha);
    last_alpha = alpha;
  }

  /// Sets the extreme eigenvalues of the result, from this many of the first steps.
  void estimate_spectrum(int steps, bool is_complex, Convergence &result) const
  {
    constexpr int most_complex_steps = 100; // their cost grows with the cube
    if (steps == 0)
      return;
    const Vector values =
        is_complex ? moduli(std::min(steps, most_complex_steps)) : real_eigenvalues(steps);
    if (!values.empty() && std::ranges::min(values) > 0) {
      result.min_eigenvalue = std::ranges::min(values);
      result.max_eigenvalue = std::ranges::max(values);
    }
  }

private:
  // Both are empty if LAPACK fails.

  Vector real_eigenvalues(int n) const
  {
    Vector values(diagonal.size()), off_diagonal(values.size());
    std::ranges::transform(diagonal, values.begin(), [](Complex z) { return z.real(); });
    std::ranges::transform(subdiagonal, off_diagonal.begin(), [](Complex z) { return z.real(); });
    int info = 0;
    dsterf_(&n, values.data(), off_diagonal.data(), &info);
    values.resize(info == 0 ? n : 0);
    return values;
  }

  Vector moduli(int n) const
  {
    std::vector<Complex> matrix(static_cast<std::size_t>(n) * n), eigenvalues(n), work(n);
    for (int j = 0, place = 0; j < n; ++j, place += n + 1) {
      matrix[place] = diagonal[j];
      if (j + 1 < n)
        matrix[place + 1] = matrix[place + n] = subdiagonal[j];
    }
    const int one = 1;
    int info = 0;
    zhseqr_("E", "N", &n, &one, &n, matrix.data(), &n, eigenvalues.data(), work.data(), &one,
            work.data(), &n, &info, 1, 1);
    Vector values(info == 0 ? n : 0);
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = std::abs(eigenvalues[k]);
    return values;
  }

  std::vector<Complex> diagonal, subdiagonal;
  Complex last_alpha = 1;
};

/// Follows the iteration on a semidefinite system, by rho = r . z.
class Progress {
public:
  void add_step(double rho, double beta)
  {
    direction_energy = rho + beta * beta * direction_energy;
    ++steps;
    if (rho < least_rho) {
      least_rho = rho;
      best_step = steps;
    }
    last_rho = rho;
  }

  /// Whether there is no hope of a smaller residual. On a definite system rho exceeds its least
  /// value by the condition number at most.
  bool has_ended() const
  {
    constexpr double hopeless_condition = 1e8;
    constexpr int least_patience = 50;
    return last_rho > hopeless_condition * least_rho ||
           steps - best_step > std::max(least_patience, best_step);
  }

  /// Whether p . A p is zero but for round-off, and so no sign of an indefinite matrix.
  bool is_in_kernel(Complex curvature) const
  {
    constexpr double negligible = 1e-4;
    return std::abs(curvature) <= negligible * direction_energy;
  }

private:
  double direction_energy = 0; ///< p . M p, for the preconditioner M^-1
  double least_rho = HUGE_VAL, last_rho = 0;
  int steps = 0, best_step = 0;
};

/// The iterate with the least residual so far.
template <typename V>
struct BestIterate {
  V solution;
  double relative_residual = HUGE_VAL;
  int iterations = 0;

  void consider(const V &iterate, const Convergence &state)
  {
    if (state.iterations > 0 && !(state.relative_residual < relative_residual))
      return;
    solution = iterate;
    relative_residual = state.relative_residual;
    iterations = state.iterations;
  }
};

/// Tests rho and alpha, which are positive in a real system and just not zero in a complex one.
bool is_sound(Complex value, bool is_complex)
{
  const double size = is_complex ? std::abs(value) : value.real();
  return size > 0 && std::isfinite(size);
}

} // namespace

template <typename V>
Convergence conjugate_gradients(const System<V> &system, Split<V> load, Split<V> &solution,
                                double reference_norm, const Stopping &stopping)
{
  assert(system.multiply && system.precondition && system.dot);
  const bool is_complex = load.is_complex();
  Split<V> &residual = load;
  Split<V> direction = zeros_like(load), work = direction;
  solution = direction;

  Convergence result;
  Lanczos lanczos;
  Progress progress;
  BestIterate<Split<V>> best;
  Complex rho = 0, last_rho = 0;
  const auto precondition = [&] { // z = M^-1 r, rho = r . z
    system.precondition(residual, work);
    rho = bilinear(residual, work, system.dot);
  };
  const auto iterate = [&] {
    for (;; ++result.iterations) {
      if (stopping.energy_norm)
        precondition();
      const double size = stopping.energy_norm ? std::sqrt(is_complex ? std::abs(rho) : rho.real())
                                               : norm(residual, system.dot);
      if (stopping.energy_norm && result.iterations == 0)
        reference_norm = size;
      result.relative_residual = size == 0 ? 0 : size / reference_norm;
      if (stopping.monitor && result.iterations > 0)
        stopping.monitor(result.iterations, result.relative_residual);
      if (system.semidefinite)
        best.consider(solution, result);
      if (result.relative_residual <= stopping.tolerance)
        return Outcome::converged;
      if (system.semidefinite && progress.has_ended())
        return Outcome::stagnated;
      if (result.iterations >= stopping.max_iterations)
        return Outcome::max_iterations;

      if (!stopping.energy_norm)
        precondition();
      if (!is_sound(rho, is_complex))
        return Outcome::breakdown;
      // p = z + beta p
      const Complex beta = result.iterations == 0 ? 0 : rho / last_rho;
      scale_and_add(direction, beta, work);
      progress.add_step(std::abs(rho), std::abs(beta));

      // x += alpha p, r -= alpha A p
      system.multiply(direction, work);
      const Complex curvature = bilinear(direction, work, system.dot), alpha = rho / curvature;
      if (!is_sound(alpha, is_complex))
        return system.semidefinite && progress.is_in_kernel(curvature) ? Outcome::stagnated
                                                                       : Outcome::breakdown;
      add(solution, alpha, direction);
      add(residual, -alpha, work);
      lanczos.add_step(alpha, beta);
      last_rho = rho;
    }
  };
  result.outcome = iterate();

  if (system.semidefinite) {
    solution = std::move(best.solution);
    result.relative_residual = best.relative_residual;
  }
  lanczos.estimate_spectrum(system.semidefinite ? best.iterations : result.iterations, is_complex,
                            result);
  return result;
}

template Convergence conjugate_gradients(const System<Vector> &, Split<Vector>, Split<Vector> &,
                                         double, const Stopping &);
template Convergence conjugate_gradients(const System<BlockVector> &, Split<BlockVector>,
                                         Split<BlockVector> &, double, const Stopping &);

} // namespace curlew::linalg
