#include <curlew/fem/data.h>
#include <curlew/fem/linear_system.h>
#include <curlew/parallel/errors.h>
#include <curlew/problems/linear_run.h>
#include <curlew/problems/linear_solver.h>
#include <curlew/problems/preparation.h>
#include <curlew/problems/run_output.h>
#include <curlew/results/csv.h>
#include <curlew/results/files.h>
#include <curlew/results/probes.h>
#include <curlew/results/summary.h>

namespace curlew::problems {
namespace {

using results::Phase;

/// What the solver leaves behind, besides the solution.
struct SolverResult {
  linalg::Convergence convergence;
  std::optional<bddc::Report> report;
  std::vector<int> regions;
  std::string residuals = results::csv_header(
      std::array<std::string, 2>{"iteration", "relative_residual"}); ///< convergence.csv
  std::optional<std::string> failure;
};

/// Keeps the log short however long the iteration.
bool is_worth_a_line(int iteration)
{
  return iteration == 1 || iteration % (iteration <= 30 ? 5 : iteration <= 200 ? 20 : 100) == 0;
}

SolverResult solve(MPI_Comm comm, fem::LinearSystem &system, const input::SolverSettings &settings,
                   results::Log &log, results::Timings &timings)
{
  SolverResult result;
  const auto monitor = [&](int iteration, double residual) {
    result.residuals += results::csv_row(std::array{static_cast<double>(iteration), residual});
    if (iteration > 0 && is_worth_a_line(iteration))
      log.info("  iteration {:>3}: residual {:.2e}", iteration, residual);
  };
  try {
    LinearSolver solver = timings.measure(
        Phase::setup, [&] { return LinearSolver(comm, system.subdomains, settings); });
    log.info("{}", solver.describe());
    result.report = solver.report();
    result.regions = solver.regions();
    result.convergence = timings.measure(Phase::solve, [&] {
      return solver.solve(system.load, system.solution.free,
                          {settings.tolerance, settings.max_iterations, monitor});
    });
  } catch (const BreakdownError &error) {
    result.convergence = {.outcome = linalg::Outcome::breakdown, .relative_residual = 1};
    result.failure = error.what();
    return result;
  }

  const linalg::Convergence &convergence = result.convergence;
  if (!is_acceptable(convergence, settings.tolerance))
    result.failure = explain(convergence, settings.tolerance);
  else if (convergence.outcome != linalg::Outcome::converged)
    log.warning(explain(convergence, settings.tolerance));
  else
    log.info("Converged in {} iteration{}: relative residual {:.2e}{}", convergence.iterations,
             convergence.iterations == 1 ? "" : "s", convergence.relative_residual,
             result.report
                 ? fmt::format(", condition estimate {:.3g}", convergence.condition_estimate())
                 : "");
  return result;
}

results::Summary summarise(const fem::Space &space, const fem::Field &solution,
                           const input::Settings &settings, const SolverResult &result)
{
  results::Summary summary = summarise_solution(space, solution, settings);
  summary.converged = !result.failure;
  summary.iterations = result.convergence.iterations;
  summary.relative_residual = result.convergence.relative_residual;
  summary.condition_estimate = result.convergence.condition_estimate();
  summary.bddc = result.report;
  return summary;
}

void log_integrals(const results::Summary &summary, results::Log &log)
{
  log.info("Work, the integral of f . u: {:.9g}", summary.work);
  if (summary.errors)
    log.info("Errors in L2: {:.4e} of u, {:.4e} of curl u", summary.errors->l2,
             summary.errors->curl);
}

} // namespace

void run_linear(MPI_Comm comm, const input::Parameters &parameters,
                const input::CommandLine &command, results::Log &log)
{
  const input::Settings &settings = parameters.settings;
  results::Timings timings;
  const mesh::Mesh mesh = prepare_mesh(comm, settings, log, timings);
  const fem::Space space =
      timings.measure(Phase::mesh, [&] { return fem::make_space(mesh, settings); });
  results::Probes probes(space, settings.output);
  fem::LinearSystem system =
      timings.measure(Phase::assembly, [&] { return fem::assemble(space, settings); });
  const OutputFolder folder = start_output(comm, parameters, command, log);

  SolverResult result = solve(comm, system, settings.solver, log, timings);
  system.subdomains = std::vector<bddc::Subdomain>(); // makes room for the output

  results::Summary summary;
  timings.measure(Phase::output, [&] {
    results::write_file(comm, folder.drafts / "convergence.csv", result.residuals);
    summary = summarise(space, system.solution, settings, result);
    if (result.failure)
      return;
    log_integrals(summary, log);
    const auto quantities = results::linear_quantities(space, settings, std::move(result.regions));
    probes.write(folder.drafts, system.solution, quantities);
    if (settings.output.fields == input::Fields::none)
      return;
    const std::filesystem::path file = results::write_solution(
        folder.drafts / "solution", space, system.solution, quantities, settings.output);
    log.info("Fields: {}", (folder.target / file.filename()).string());
  });
  finish_output(comm, folder, std::move(summary), timings, log);
  if (result.failure)
    throw ConvergenceError(*result.failure);
}

} // namespace curlew::problems
