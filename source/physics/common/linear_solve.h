#pragma once

#include <curlew/driver/simulation.h>
#include <curlew/solvers/linear_solver.h>

namespace curlew::physics {

/// The one solve of a linear problem without time, as the log, the summary and convergence.csv
/// show it. All functions are collective.
class LinearSolve {
public:
  /// The subdomains and the context must outlive this.
  LinearSolve(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains,
              solvers::RoundOff round_off, const driver::Context &context);

  /// See solvers::LinearSolver.
  void set_remainder(solvers::Remainder term) { remainder = std::move(term); }

  /// Sets the solver up and solves, from `start` unless that is empty. Fills in the results
  /// even if it then throws ConvergenceError.
  void run(const bddc::SubdomainVectors &load, bddc::SubdomainVectors start,
           bddc::SubdomainVectors &solution, driver::Results &results);

  /// The solver that run() has set up, for further loads.
  solvers::LinearSolver &solver() { return *made; }

private:
  MPI_Comm comm;
  std::span<const bddc::Subdomain> subdomains;
  solvers::RoundOff round_off;
  solvers::Remainder remainder;
  const driver::Context &context;
  std::unique_ptr<solvers::LinearSolver> made;
};

/// Gives every object an eigenproblem with this threshold, unless the user has chosen a threshold
/// or a diagonal scaling.
void examine_all_objects(solvers::LinearOptions &solver, double threshold);

/// The threshold for edge unknowns in a section. No edge there has more than two subdomains, so
/// only the eigenproblems give those unknowns a coarse space.
inline constexpr double threshold_in_section = 6;

} // namespace curlew::physics
