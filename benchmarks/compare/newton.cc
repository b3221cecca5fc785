// Solves a nonlinear magnetostatic problem with one linear solver under Newton's method, and prints
// a line of JSON.
//
//   mpirun -np 2 compare_newton ams14 prm/team20.prm
//
// The solvers are curlew, ams13 and ams14. All get the same Jacobians, line searches and tolerances
// on the energy norm.

#include "hypre.h"
#include "program.h"

#include <curlew/driver/run.h>
#include <curlew/linalg/conjugate_gradients.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/newton.h>

#include <fmt/format.h>

namespace curlew::benchmark {
namespace {

/// AMS is used in its form for a zero beta, which needs no floor and no space of gradients.
/// Converting matrices and vectors for hypre is not timed.
class AmsForNewton : public solvers::OtherSolver {
public:
  explicit AmsForNewton(int cycle) : cycle_type(cycle) {}

  linalg::Convergence solve(const fem::Space &space, std::span<const bddc::Subdomain> jacobian,
                            const bddc::SubdomainVectors &load, bddc::SubdomainVectors &solution,
                            const linalg::Stopping &stopping) override
  {
    if (!unknowns) {
      unknowns = distribute_unknowns(space.comm(), jacobian);
      transfers.emplace(Problem{space, jacobian, load, {}, *unknowns});
    }
    const Distribution &rows = *unknowns;
    const hypre::Matrix matrix(global_matrix(rows, jacobian), rows, rows);
    const linalg::Vector right_side = global_vector(rows, load);
    hypre::Vector input(right_side, rows), output(right_side, rows);
    const hypre::Owner<HYPRE_Solver> ams = transfers->make_cycle(cycle_type);
    HYPRE_AMSSetBetaPoissonMatrix(ams.get(), nullptr);
    setup_seconds +=
        seconds_of(space.comm(), [&] { HYPRE_AMSSetup(ams.get(), matrix, input, output); });

    const auto timed = [&](auto apply) {
      return [&, apply](const linalg::Split<linalg::Vector> &x, linalg::Split<linalg::Vector> &y) {
        input.set(x.real());
        HYPRE_ParVectorSetConstantValues(output, 0);
        solve_seconds += seconds_of(space.comm(), apply);
        y = output.values();
      };
    };
    const linalg::System<linalg::Vector> system{
        .multiply = timed([&] { HYPRE_ParCSRMatrixMatvec(1, matrix, input, 0, output); }),
        .precondition = timed([&] { HYPRE_AMSSolve(ams.get(), matrix, input, output); }),
        .dot =
            [&](const linalg::Vector &a, const linalg::Vector &b) {
              return parallel::sum(rows.comm(),
                                   std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0));
            },
        .semidefinite = true};
    linalg::Split<linalg::Vector> x;
    const linalg::Convergence convergence = linalg::conjugate_gradients<linalg::Vector>(
        system, right_side, x, global_norm(rows.comm(), right_side), stopping);
    solution = subdomain_vectors(rows, jacobian, x.real());
    return convergence;
  }

  double setup_seconds = 0, solve_seconds = 0;

private:
  hypre::Library library;
  int cycle_type;
  std::optional<Distribution> unknowns;
  std::optional<hypre::Transfers> transfers;
};

std::string compare(MPI_Comm comm, const std::string &solver, driver::Case &to_solve)
{
  std::shared_ptr<AmsForNewton> ams;
  if (solver == "ams13" || solver == "ams14")
    ams = std::make_shared<AmsForNewton>(solver == "ams13" ? 13 : 14);
  else if (solver != "curlew")
    throw InputError(
        fmt::format("there is no solver \"{}\". Choose curlew, ams13 or ams14.", solver));
  to_solve.settings.newton.other_solver = ams;
  results::Log log(comm, results::Log::Screen::off);
  const results::Summary summary = driver::run(comm, to_solve, log).summary;
  const results::Json magnetic = summary.entries.value("magnetic", results::Json::object());
  if (magnetic.value("newton_iterations", 0) < 2)
    throw InputError("this takes a magnetostatic problem with a B-H curve and a source.");

  const auto seconds = [&](results::Phase phase) {
    return summary.usage.seconds[static_cast<int>(phase)];
  };
  return fmt::format(
      R"("solver": "{}", "dofs": {}, "newton_iterations": {}, "iterations": {:.1f}, )"
      R"("energy": {}, "setup_seconds": {:.4f}, "solve_seconds": {:.4f}, )"
      R"("assembly_seconds": {:.4f}, "peak_memory_mb": {:.1f})",
      solver, summary.dofs, magnetic.at("newton_iterations").get<int>(), summary.iterations,
      magnetic.at("energy").get<double>(),
      ams ? ams->setup_seconds : seconds(results::Phase::setup),
      ams ? ams->solve_seconds : seconds(results::Phase::solve), seconds(results::Phase::assembly),
      summary.usage.sum_memory_mb);
}

} // namespace
} // namespace curlew::benchmark

int main(int argc, char **argv)
{
  return curlew::benchmark::run_program(argc, argv, curlew::benchmark::compare);
}
