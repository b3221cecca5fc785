#include "linear_solve.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::physics {
namespace {

/// Keeps the log short however long the iteration.
bool is_worth_a_line(int iteration)
{
  return iteration == 1 || iteration % (iteration <= 30 ? 5 : iteration <= 200 ? 20 : 100) == 0;
}

} // namespace

LinearSolve::LinearSolve(MPI_Comm the_comm, std::span<const bddc::Subdomain> the_subdomains,
                         solvers::RoundOff the_round_off, const driver::Context &the_context)
    : comm(the_comm), subdomains(the_subdomains), round_off(std::move(the_round_off)),
      context(the_context)
{
}

void LinearSolve::run(const bddc::SubdomainVectors &load, bddc::SubdomainVectors start,
                      bddc::SubdomainVectors &solution, driver::Results &results)
{
  const solvers::LinearOptions &options = context.settings.solver;
  results::Log &log = context.log;
  results::Summary &summary = results.summary;
  results::Table &residuals = results.tables["convergence"];
  residuals.columns = {"iteration", "relative_residual"};
  summary.relative_residual = 1;

  context.timings.measure(results::Phase::setup, [&] {
    made = std::make_unique<solvers::LinearSolver>(comm, subdomains, options, round_off);
  });
  made->set_remainder(remainder);
  log.info("{}", made->describe());
  summary.bddc = made->report();

  const auto monitor = [&](int iteration, double residual) {
    residuals.rows.push_back({static_cast<double>(iteration), residual});
    if (iteration > 0 && is_worth_a_line(iteration))
      log.info("  iteration {:>3}: residual {:.2e}", iteration, residual);
  };
  const linalg::Convergence convergence = context.timings.measure(results::Phase::solve, [&] {
    bddc::ComplexVectors whole(std::move(start));
    const linalg::Convergence result =
        made->improve(load, whole, {options.tolerance, options.max_iterations, monitor});
    solution = std::move(whole.real());
    return result;
  });
  summary.iterations = convergence.iterations;
  summary.relative_residual = convergence.relative_residual;
  summary.condition_estimate = convergence.condition_estimate();

  if (!solvers::is_acceptable(convergence, options.tolerance))
    throw ConvergenceError(solvers::explain(convergence, options.tolerance, round_off.cure));
  if (convergence.outcome != linalg::Outcome::converged)
    log.warning(solvers::explain(convergence, options.tolerance, round_off.cure));
  else
    log.info("Converged in {} iteration{}: relative residual {:.2e}{}", convergence.iterations,
             convergence.iterations == 1 ? "" : "s", convergence.relative_residual,
             summary.bddc && !remainder
                 ? fmt::format(", condition estimate {:.3g}", convergence.condition_estimate())
                 : "");
}

void examine_all_objects(solvers::LinearOptions &solver, double threshold)
{
  bddc::Options &bddc = solver.bddc;
  if (!bddc.adaptive_threshold && !bddc::has_diagonal_scaling(bddc))
    bddc.adaptive_threshold = threshold;
}

} // namespace curlew::physics
