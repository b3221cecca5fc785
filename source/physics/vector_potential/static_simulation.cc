#include "field_equation.h"
#include "inductance.h"
#include "physics/common/linear_solve.h"
#include "physics/device/drives.h"
#include "physics/device/magnets.h"
#include "physics/observables/static_report.h"
#include "simulations.h"
#include "state_sampler.h"

#include <curlew/driver/stationary.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::physics::vector_potential {
namespace {

using results::Phase;

coils::CurrentDensity steady_density(const Discretisation &model, std::span<const double> currents,
                                     results::Log &log)
{
  coils::CurrentDensity J = model.sources.total(currents);
  for (const std::string &warning : model.sources.warnings(currents))
    log.warning(warning);
  return J;
}

class StaticSimulation : public driver::Stationary {
public:
  StaticSimulation(const device::Device &device, const mesh::Mesh &mesh,
                   const driver::Context &context)
      : model(device, mesh, context), meter(model, model.space),
        circuit(circuits::solve_at_rest(
                    model.device.netlist,
                    device::resistances_at_rest(model.device, model.sources.measures()))
                    .reading),
        J(steady_density(model, circuit.currents, context.log)), A(model.space.zero_field()),
        equation(model, model.applied, coils::load(model.space, J))
  {
    if (model.device.has_rotation())
      equation.set_rotation(&motional.emplace(model, conductors.emplace(model)));
  }

  const fem::Space &space() const override { return model.space; }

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
    observables::StaticReport report(model, model.space, context);
    try {
      if (equation.is_linear() || linalg::dot(model.comm(), load, load) == 0)
        solve_linear(context, std::move(start), report.records());
      else
        solve_by_newton(context, std::move(start), report);

      const auto scope = context.timings.measure(Phase::output);
      if (motional)
        add(J, 1, motional->density(A, model.applied, MotionalCurrents::Field::steady));
      report.measure(meter, model.views_of(A, J), measure_coils());
    } catch (const ConvergenceError &error) {
      report.fail(error);
    }
    const double work = linalg::dot(model.comm(), coils::load(model.space, J), A.free);
    return std::move(report).finish(
        std::move(A), work, [this](const fem::Field &field) { return model.views_of(field, J); });
  }

  fem::StateSampler sampler_of(const fem::Field &field) const override
  {
    return state_sampler(
        model, std::make_shared<RealView>(model.space, model.media, model.applied, field, J));
  }

  observables::SteadyCoils measure_coils() const
  {
    observables::SteadyCoils all{{}, {}, inductances, circuit.results};
    for (int c = 0; c < std::ssize(model.device.coils); ++c) {
      double linkage =
          linalg::dot(model.comm(), coils::load(model.space, model.sources.per_ampere(c)), A.free);
      linkage += device::linkage_of_magnets(model.magnets, model.sources.per_ampere(c));
      if (model.applied.flux_density)
        linkage += model.sources.flux_linkage(c, model.applied.flux_density);
      // Without a way back for its current, a coil encloses no flux and (J, A) depends on the
      // gauge.
      all.linkages.push_back(model.sources.has_return_path(c) ? std::optional(linkage)
                                                              : std::nullopt);
      all.resistances.push_back(model.sources.measures()[c].resistance);
    }
    return all;
  }

  void solve_linear(const driver::Context &context, bddc::SubdomainVectors start,
                    driver::Results &results)
  {
    context.timings.measure(Phase::assembly, [&] { equation.linearise(A); });
    LinearSolve linear(model.space.comm(), equation.jacobian(), equation.advice().round_off,
                       context);
    linear.set_remainder(equation.advice().remainder);
    linear.run(load, std::move(start), A.free, results);
    find_coil_matrix(context, linear.solver());
  }

  void solve_by_newton(const driver::Context &context, bddc::SubdomainVectors start,
                       observables::StaticReport &report)
  {
    if (!start.empty())
      A.free = std::move(start);
    solvers::Newton newton(model.space, equation, context.settings.newton, context.settings.solver,
                           context.timings);
    newton.report_to(context.log);
    report.run_newton(newton, A);
    equation.return_to_tangents();
    if (model.device.has_coil_matrix)
      find_coil_matrix(context, newton.solver_at(A));
  }

  void find_coil_matrix(const driver::Context &context, solvers::LinearSolver &solver)
  {
    if (!model.device.has_coil_matrix)
      return;
    const auto scope = context.timings.measure(Phase::solve);
    const solvers::LinearOptions &options = context.settings.solver;
    const auto [matrix, solves] =
        find_inductances(model.space, model.sources, equation.jacobian(), solver, options);
    if (!solvers::is_acceptable(solves.back(), options.tolerance))
      throw ConvergenceError(fmt::format(
          "The inductances of {} were not found. {}", model.device.coils[solves.size() - 1].name,
          solvers::explain(solves.back(), options.tolerance, equation.advice().round_off.cure)));
    inductances = matrix;
  }

  Discretisation model;
  observables::Meter meter;
  std::optional<Conductors> conductors; ///< only if some turn
  std::optional<MotionalCurrents> motional;
  circuits::Reading<double> circuit;
  coils::CurrentDensity J;
  fem::Field A;
  FieldEquation equation;
  bddc::SubdomainVectors load; ///< at A = 0
  std::vector<std::vector<double>> inductances;
};

} // namespace

std::unique_ptr<driver::Simulation> static_simulation(const device::Device &device,
                                                      const mesh::Mesh &mesh,
                                                      const driver::Context &context)
{
  return std::make_unique<StaticSimulation>(device, mesh, context);
}

} // namespace curlew::physics::vector_potential
