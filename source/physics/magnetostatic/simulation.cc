#include "inductance.h"
#include "outputs.h"
#include "physics/coils/circuit.h"
#include "physics/common/linear_solve.h"
#include "physics/magnetic/doubtful_walls.h"
#include "physics/magnetic/equation.h"
#include "physics/magnetic/states.h"
#include "physics/magnetic/survey.h"
#include "problem.h"

#include <curlew/driver/stationary.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::physics::magnetostatic {
namespace {

using results::Phase;

coils::CurrentDensity steady_density(const magnetic::Discretisation &on, results::Log &log)
{
  const std::vector<double> currents = coils::steady_currents(on.device.coils, on.sources);
  coils::CurrentDensity J = on.sources.total(currents);
  for (const std::string &warning : on.sources.warnings(currents))
    log.warning(warning);
  return J;
}

class Simulation : public driver::Stationary {
public:
  Simulation(const Problem &problem, const mesh::Mesh &mesh, const driver::Context &context)
      : has_coil_matrix(problem.coil_matrix.is_wanted),
        on(problem.device, mesh, magnetic::Discretisation::Field::steady, context),
        J(steady_density(on, context.log)), A(on.space.zero_field()),
        equation(on.model, coils::load(on.space, J), solvers::needs_mass(context.settings.solver))
  {
    if (has_coil_matrix)
      on.require_coil_matrix();
    on.warn_of_doubtful_drives(has_coil_matrix, context.log);
  }

  const fem::Space &space() const override { return on.space; }

  void check(const driver::Context &context) override { prepare(context); }

  fem::System typical_system(const driver::Context &context) override
  {
    prepare(context);
    equation.linearise(A);
    return {{equation.jacobian().begin(), equation.jacobian().end()}, load, A};
  }

private:
  void prepare(const driver::Context &context) override
  {
    load = context.timings.measure(Phase::assembly, [&] { return equation.initial_load(); });
  }

  driver::Solution solve(const driver::Context &context, bddc::SubdomainVectors start) override
  {
    driver::Solution solution;
    results::Summary &summary = solution.results.summary;
    summary = driver::summarise_sizes(on.space, context.settings);
    results::Json entries = {{"energy", nullptr}, {"newton_iterations", 0}};
    try {
      if (on.media.is_linear() || linalg::dot(on.space.comm(), load, load) == 0)
        solve_linear(context, std::move(start), solution.results, entries);
      else
        solve_by_newton(context, std::move(start), summary, entries);

      const auto scope = context.timings.measure(Phase::output);
      summarise({on, J, A}, entries, context.log);
      solution.row = row_of(entries);
    } catch (const ConvergenceError &error) {
      solution.failure = error.what();
    }
    summary.entries["work"] = linalg::dot(on.space.comm(), coils::load(on.space, J), A.free);
    summary.entries["magnetic"] = std::move(entries);
    solution.field = std::move(A);
    solution.quantities = magnetic_quantities(on.model, J);
    return solution;
  }

  fem::StateSampler sampler_of(const fem::Field &field) const override
  {
    return state_sampler(on.model, field, J);
  }

  void solve_linear(const driver::Context &context, bddc::SubdomainVectors start,
                    driver::Results &results, results::Json &entries)
  {
    context.timings.measure(Phase::assembly, [&] { equation.linearise(A); });
    LinearSolve linear(on.space.comm(), equation.jacobian(), equation.advice().round_off, context);
    linear.run(load, std::move(start), A.free, results);
    add_inductances(context, linear.solver(), entries);
  }

  void solve_by_newton(const driver::Context &context, bddc::SubdomainVectors start,
                       results::Summary &summary, results::Json &entries)
  {
    if (!start.empty())
      A.free = std::move(start);
    solvers::Newton newton(on.space, equation, context.settings.newton, context.settings.solver,
                           context.timings);
    newton.report_to(context.log);
    const auto record = [&] {
      const solvers::NewtonEffort effort = newton.take_effort();
      entries["newton_iterations"] = effort.iterations;
      summary.iterations = effort.per_solve(effort.linear_iterations);
      summary.bddc = newton.last_report();
      summary.has_solved = newton.last_linear_solve().has_value();
      if (const auto &last = newton.last_linear_solve()) {
        summary.relative_residual = last->relative_residual;
        summary.condition_estimate = last->condition_estimate();
      }
    };
    try {
      newton.solve(A);
    } catch (const ConvergenceError &) {
      record();
      throw;
    }
    record();
    if (has_coil_matrix)
      add_inductances(context, newton.solver_at(A), entries);
  }

  void add_inductances(const driver::Context &context, solvers::LinearSolver &solver,
                       results::Json &entries)
  {
    if (!has_coil_matrix)
      return;
    const auto scope = context.timings.measure(Phase::solve);
    const solvers::LinearOptions &options = context.settings.solver;
    const auto [matrix, solves] =
        find_inductances(on.space, on.sources, equation.jacobian(), solver, options);
    if (!solvers::is_acceptable(solves.back(), options.tolerance))
      throw ConvergenceError(fmt::format(
          "The inductances of {} were not found. {}", on.device.coils[solves.size() - 1].name,
          solvers::explain(solves.back(), options.tolerance, equation.advice().round_off.cure)));
    entries["inductance"] = matrix;
    log_inductances(on.device.coils, matrix, context.log);
  }

  bool has_coil_matrix;
  magnetic::Discretisation on;
  coils::CurrentDensity J;
  fem::Field A;
  magnetic::Equation equation;
  bddc::SubdomainVectors load; ///< at A = 0
};

} // namespace

std::unique_ptr<driver::Simulation> Problem::discretise(const mesh::Mesh &mesh,
                                                        const driver::Context &context) const
{
  magnetic::refuse_doubtful_walls(mesh, device.boundary);
  return std::make_unique<Simulation>(*this, mesh, context);
}

} // namespace curlew::physics::magnetostatic
