#include "efforts.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::physics {

void record_newton(const solvers::Newton &newton, const solvers::NewtonEffort &effort,
                   results::Summary &summary)
{
  summary.iterations = effort.per_solve(effort.linear_iterations);
  summary.bddc = newton.last_report();
  summary.has_solved = newton.last_linear_solve().has_value();
  if (const auto &last = newton.last_linear_solve()) {
    summary.relative_residual = last->relative_residual;
    summary.condition_estimate = last->condition_estimate();
  }
}

void SweepEffort::begin(double frequency)
{
  hertz = frequency;
  here = {};
}

void SweepEffort::record(const linalg::Convergence &result, std::string_view cure,
                         const driver::Context &context, results::Summary &summary)
{
  if (result.iterations > 0) {
    summary.relative_residual = result.relative_residual;
    summary.condition_estimate = result.condition_estimate();
    for (Count *count : {&here, &overall})
      *count = {count->solves + 1, count->iterations + result.iterations};
    summary.iterations = overall.mean();
  }
  if (result.outcome == linalg::Outcome::converged)
    return;
  const double tolerance = context.settings.solver.tolerance;
  const std::string message =
      fmt::format("At {:g} Hz: {}", hertz, solvers::explain(result, tolerance, cure));
  if (!solvers::is_acceptable(result, tolerance))
    throw ConvergenceError(message);
  context.log.warning(message);
}

results::Json SweepEffort::conclude(results::Log &log) const
{
  log.info("{:g} Hz: {} solve{} of {:.3g} iterations", hertz, here.solves,
           here.solves == 1 ? "" : "s", here.mean());
  return {{"frequency", hertz}, {"iterations", here.mean()}};
}

} // namespace curlew::physics
