#include "physics/common/linear_solve.h"
#include "physics/device/drives.h"
#include "physics/device/magnets.h"
#include "physics/magnetic_field/simulations.h"
#include "physics/observables/static_report.h"
#include "steady_equation.h"

#include <curlew/driver/stationary.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

class StaticSimulation : public driver::Stationary {
public:
  StaticSimulation(const device::Device &device, const mesh::Mesh &mesh,
                   const driver::Context &context)
      : model(device, mesh, context), meter(model, model.space), equation(model)
  {
    std::span<const coils::Measures> measures;
    if (model.sources.all())
      measures = model.sources.all()->measures();
    circuit = circuits::solve_at_rest(model.device.netlist,
                                      device::resistances_at_rest(model.device, measures))
                  .reading;
    const std::vector<double> &currents = circuit.currents;
    J = model.sources.density(currents, true);
    h = model.source_field(currents, true);
    for (int c = 0; model.device.has_coil_matrix && c < std::ssize(currents); ++c)
      model.sources.all()->require_return_path(c, "turn off Output/Coil matrix");
  }

  const fem::Space &space() const override { return model.space; }

  void check(const driver::Context &context) override { prepare(context); }

  /// The unknowns of this system are those of the joint space.
  fem::System typical_system(const driver::Context &) override
  {
    find_residual();
    equation.linearise(equation.start(h, nullptr));
    return {{equation.jacobian().begin(), equation.jacobian().end()},
            model.joint.reduce(residual.load),
            h};
  }

private:
  using Phase = results::Phase;

  void prepare(const driver::Context &) override { find_residual(); }

  void find_residual()
  {
    residual =
        model.context.timings.measure(Phase::assembly, [&] { return equation.imbalance(h); });
  }

  driver::Solution solve(const driver::Context &context, bddc::SubdomainVectors start) override
  {
    observables::StaticReport report(model, model.space, context);
    report.records().summary.dofs = model.joint.n_dofs();
    try {
      if (equation.is_linear() || residual.scale == 0)
        solve_linear(context, report.records());
      else
        solve_by_newton(context, std::move(start), report);

      const auto scope = context.timings.measure(Phase::output);
      report.measure(meter, views_of(h), measure_coils());
    } catch (const ConvergenceError &error) {
      report.fail(error);
    }
    const double work = -linalg::dot(model.comm(), residual.load, h.free);
    return std::move(report).finish(std::move(h), work,
                                    [this](const fem::Field &field) { return views_of(field); });
  }

  observables::Views views_of(const fem::Field &field) const
  {
    return observables::single_view<SteadyView>(model, field, J);
  }

  fem::StateSampler sampler_of(const fem::Field &field) const override
  {
    return state_sampler(std::make_shared<SteadyView>(model, field, J));
  }

  /// With B - Ba = curl A, a linkage (J, A) is (B - Ba, m) for any mode m whose curl is J.
  observables::SteadyCoils measure_coils() const
  {
    observables::SteadyCoils all{{}, {}, inductances, circuit.results};
    for (int c = 0; c < std::ssize(model.device.coils); ++c) {
      std::optional<double> &linkage = all.linkages.emplace_back();
      if (const CurrentModes::Mode *mode = model.own_mode(c))
        linkage = model.sources.flux_linkage(c, model.applied) +
                  device::linkage_of_magnets(model.magnets, model.sources.per_ampere(c)) -
                  fem::work(model.comm(), residual.load, mode->field);
      all.resistances.push_back(model.sources.all()->measures()[c].resistance);
    }
    return all;
  }

  /// Solves in the joint space, and returns the number of iterations. Throws ConvergenceError.
  int solve_joint(solvers::LinearSolver &solver, const bddc::SubdomainVectors &load,
                  bddc::SubdomainVectors &x, double tolerance) const
  {
    const linalg::Convergence result =
        solver.solve(load, x,
                     {.tolerance = tolerance,
                      .max_iterations = model.context.settings.solver.max_iterations,
                      .energy_norm = true});
    if (!solvers::is_acceptable(result, tolerance))
      throw ConvergenceError(solvers::explain(result, tolerance, equation.advice().round_off.cure));
    return result.iterations;
  }

  /// Solves the Jacobian's system for a load, and adds the solution to a field.
  void correct(fem::Field &field, solvers::LinearSolver &solver, const bddc::SubdomainVectors &load,
               double tolerance) const
  {
    const auto scope = model.context.timings.measure(Phase::solve);
    bddc::SubdomainVectors x;
    solve_joint(solver, model.joint.reduce(load), x, tolerance);
    linalg::add(field.free, 1, model.joint.expand(x));
  }

  void solve_linear(const driver::Context &context, driver::Results &results)
  {
    context.timings.measure(Phase::assembly, [&] { equation.linearise(h); });
    LinearSolve linear(model.comm(), equation.jacobian(), equation.advice().round_off, context);
    const bddc::SubdomainVectors load = model.joint.reduce(residual.load);
    bddc::SubdomainVectors x;
    linear.run(load, {}, x, results);
    linalg::add(h.free, 1, model.joint.expand(x));
    find_residual();
    if (const auto tolerance = second_tolerance(linalg::dot(model.comm(), load, x), residual.scale,
                                                context.settings.solver.tolerance)) {
      correct(h, linear.solver(), residual.load, *tolerance);
      find_residual();
    }
    if (model.device.has_coil_matrix)
      find_inductances(linear.solver());
  }

  /// The source field is far from balanced, and may have far more energy than the solution. So the
  /// first step is accurate, and is taken whole.
  int take_first_step(solvers::Newton &newton, fem::Field &u)
  {
    constexpr double first_tolerance = 1e-6;
    solvers::Residual first = equation.residual(u);
    solvers::LinearSolver &solver = newton.solver_at(u);
    int iterations = 0;
    bddc::SubdomainVectors direction;
    const auto scope = model.context.timings.measure(Phase::solve);
    equation.find_direction(
        first,
        [&](const bddc::SubdomainVectors &load, bddc::SubdomainVectors &x, double tolerance) {
          iterations = solve_joint(solver, load, x, tolerance);
        },
        first_tolerance, direction);
    equation.take_full_step(u, direction);
    model.context.log.info("  Linearised start: {} linear iterations", iterations);
    return iterations;
  }

  void solve_by_newton(const driver::Context &context, bddc::SubdomainVectors start,
                       observables::StaticReport &report)
  {
    solvers::Newton newton(model.space, equation, context.settings.newton, context.settings.solver,
                           context.timings);
    newton.report_to(context.log);
    fem::Field u = context.timings.measure(Phase::assembly, [&] {
      const fem::Field guess{std::move(start), h.fixed};
      return equation.start(h, parallel::any(model.comm(), !guess.free.empty()) ? &guess : nullptr);
    });
    const int first_iterations = take_first_step(newton, u);
    report.run_newton(newton, u, {.iterations = 1, .linear_iterations = first_iterations});
    equation.add_solution(std::move(u), h);
    find_residual();
    if (model.device.has_coil_matrix)
      find_inductances(newton.solver_at(equation.start(h, &h)));
  }

  /// L_ij = (dB/dH h_i, h_j), for the field h_i of one more ampere in coil i. Its error is the
  /// product of the errors of two solves.
  void find_inductances(solvers::LinearSolver &solver)
  {
    const int n = static_cast<int>(model.device.coils.size());
    inductances.assign(n, std::vector<double>(n));
    std::vector<fem::Field> fields;
    for (int j = 0; j < n; ++j) {
      fem::Field &field =
          fields.emplace_back(model.field_of_ampere(j, "turn off Output/Coil matrix"));
      correct(field, solver, equation.load_of_change(h, field),
              model.context.settings.solver.tolerance);
      const bddc::SubdomainVectors load = equation.load_of_change(h, field);
      for (int i = 0; i <= j; ++i)
        inductances[i][j] = inductances[j][i] = -linalg::dot(model.comm(), load, fields[i].free);
    }
  }

  TimelessModel model;
  observables::Meter meter;
  SteadyEquation equation;
  circuits::Reading<double> circuit;
  coils::CurrentDensity J;
  fem::Field h;
  solvers::Residual residual; ///< of h
  std::vector<std::vector<double>> inductances;
};

} // namespace

std::unique_ptr<driver::Simulation> static_simulation(const device::Device &device,
                                                      const mesh::Mesh &mesh,
                                                      const driver::Context &context)
{
  return std::make_unique<StaticSimulation>(device, mesh, context);
}

} // namespace curlew::physics::magnetic_field::h_phi
