#include <curlew/linalg/iterative_refinement.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <optional>
#include <utility>

namespace curlew::linalg {
namespace {

/// How the refinement ends after a step from the residual `before`, or nothing if it goes on.
std::optional<Outcome> outcome_after_step(const Convergence &state, double before,
                                          const Stopping &stopping)
{
  if (!std::isfinite(state.relative_residual))
    return Outcome::breakdown;
  if (state.relative_residual <= stopping.tolerance)
    return Outcome::converged;
  if (state.outcome != Outcome::converged)
    return state.outcome;
  if (state.relative_residual > before / 2)
    return Outcome::stagnated;
  if (state.iterations >= stopping.max_iterations)
    return Outcome::max_iterations;
  return std::nullopt;
}

} // namespace

template <typename V>
Convergence iterative_refinement(const InexactSolver<V> &solver, const Split<V> &load,
                                 Split<V> &solution, const Stopping &stopping)
{
  assert(solver.solve && solver.residual && &load != &solution);
  Convergence result;
  int last_monitored = 0;
  const auto monitor = [&](int iteration, double relative_residual) {
    if (stopping.monitor && iteration > last_monitored)
      stopping.monitor(iteration, relative_residual);
    last_monitored = iteration;
  };
  const auto solve = [&](Split<V> &x, double tolerance) {
    return solver.solve(
        x, {.tolerance = tolerance,
            .max_iterations = stopping.max_iterations - result.iterations,
            .monitor = [&](int k, double value) { monitor(result.iterations + k, value); }});
  };

  solution = load;
  result = solve(solution, stopping.tolerance);
  Split<V> residual;
  result.relative_residual = solver.residual(solution, residual);
  for (double before = HUGE_VAL;;) {
    monitor(result.iterations, result.relative_residual);
    if (const std::optional<Outcome> outcome = outcome_after_step(result, before, stopping)) {
      result.outcome = *outcome;
      return result;
    }
    before = result.relative_residual;
    Split<V> refined = std::exchange(residual, {});
    const Convergence step = solve(refined, std::max(stopping.tolerance / 2, before / 100));
    result.iterations += step.iterations;
    result.outcome = step.outcome;
    add(refined, 1, solution);
    if (const double after = solver.residual(refined, residual); after < before) {
      solution = std::move(refined);
      result.relative_residual = after;
    }
  }
}

template Convergence iterative_refinement(const InexactSolver<Vector> &, const Split<Vector> &,
                                          Split<Vector> &, const Stopping &);
template Convergence iterative_refinement(const InexactSolver<BlockVector> &,
                                          const Split<BlockVector> &, Split<BlockVector> &,
                                          const Stopping &);

} // namespace curlew::linalg
