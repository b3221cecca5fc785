#include "phasor_circuits.h"
#include "physics/device/skin.h"
#include "physics/observables/saturation.h"
#include "physics/observables/sweep_report.h"
#include "simulations.h"
#include "state_sampler.h"

#include <curlew/driver/sweep.h>
#include <curlew/linalg/vectors.h>

#include <numbers>

namespace curlew::physics::vector_potential {
namespace {

using results::Phase;
using Change = observables::Saturation::Change;

class HarmonicSimulation : public driver::Sweep {
public:
  HarmonicSimulation(const device::Device &device, std::vector<double> the_frequencies,
                     std::shared_ptr<observables::OperatingPoints> guess, const mesh::Mesh &mesh,
                     const driver::Context &context)
      : frequencies(std::move(the_frequencies)), saturation(device, std::move(guess)),
        model(saturation.device(), mesh, context), report(model, model.space, frequencies)
  {
    saturation.start(model, model.space);
    context.timings.measure(Phase::sources, [&] { phasor_circuits.emplace(model); });
    device::warn_of_thick_cells(model, model.space, frequencies, context.log);
  }

  const fem::Space &space() const override { return model.space; }
  void check(const driver::Context &context) override { prepare(context); }

  /// Gives the system of the first frequency, with the real part of its first load.
  fem::System typical_system(const driver::Context &context) override
  {
    prepare(context);
    const double omega = 2 * std::numbers::pi * frequencies.front();
    system->set_frequency(omega);
    return {{system->subdomains().begin(), system->subdomains().end()},
            phasor_circuits->loads(*system, omega).front().real(),
            model.space.zero_field()};
  }

private:
  Plan prepare(const driver::Context &) override
  {
    system.emplace(model, frequencies.size() > 1 || model.media.any_saturates());
    return report.plan();
  }

  Stage solve(double frequency, const driver::Context &context, results::Summary &summary,
              std::vector<bddc::SubdomainVectors> start) override
  {
    const double omega = 2 * std::numbers::pi * frequency;
    std::vector<bddc::ComplexVectors> solutions;
    for (std::size_t k = 0; 2 * k < start.size(); ++k)
      solutions.emplace_back(std::move(start[2 * k]), std::move(start[2 * k + 1]));
    report.begin(frequency, summary);
    saturation.settle(frequency, context.log, [&](Change change) {
      if (change != Change::none)
        system->follow_laws();
      if (change == Change::strong)
        system->renew_constraints();
      respond(omega, solutions, context, summary);
      return views_at(omega);
    });
    Stage stage = report.conclude(
        response.A.real(), [this, omega](const fem::Field &) { return views_at(omega); },
        response.coils, context, summary);
    if (context.settings.adaptation.needs_cell_errors()) {
      const auto estimating = context.timings.measure(Phase::mesh);
      stage.errors = estimate_errors(omega);
    }
    if (context.settings.adaptation.needs_cell_errors() || context.settings.finds_uncertainty)
      for (bddc::ComplexVectors &solution : solutions)
        for (bddc::SubdomainVectors &part : solution)
          stage.solutions.push_back({std::move(part), model.space.zero_field().fixed});
    return stage;
  }

  /// Finds the response for the present laws. The solves start from the solutions that are given,
  /// and replace them.
  void respond(double omega, std::vector<bddc::ComplexVectors> &solutions,
               const driver::Context &context, results::Summary &summary)
  {
    const std::vector<bddc::ComplexVectors> loads = context.timings.measure(Phase::assembly, [&] {
      system->set_frequency(omega);
      return phasor_circuits->loads(*system, omega);
    });
    report.describe(system->solver(), context.log);
    system->solver().set_remainder(phasor_circuits->remainder(omega));
    solutions.resize(loads.size());
    for (std::size_t k = 0; k < loads.size(); ++k)
      solve_for(loads[k], solutions[k], context, summary);
    const auto scope = context.timings.measure(Phase::output);
    response = phasor_circuits->combine(*system, omega, loads, solutions);
  }

  std::unique_ptr<PhasorView> view_of_part(int part, double omega) const
  {
    return std::make_unique<PhasorView>(model.space, model.media, model.applied, response.A,
                                        response.J[part], part, omega);
  }

  observables::Views views_at(double omega) const
  {
    observables::Views views;
    views.push_back(view_of_part(0, omega));
    views.push_back(view_of_part(1, omega));
    return views;
  }

  std::vector<double> estimate_errors(double omega) const
  {
    return fem::estimate_errors(model.space,
                                std::array{state_sampler(model, view_of_part(0, omega), omega),
                                           state_sampler(model, view_of_part(1, omega), omega)});
  }

  void solve_for(const bddc::ComplexVectors &load, bddc::ComplexVectors &solution,
                 const driver::Context &context, results::Summary &summary)
  {
    const solvers::LinearOptions &options = context.settings.solver;
    solvers::LinearSolver &solver = system->solver();
    const linalg::Convergence result = context.timings.measure(Phase::solve, [&] {
      return solver.improve(
          load, solution,
          {.tolerance = options.tolerance, .max_iterations = options.max_iterations});
    });
    summary.bddc = solver.report();
    report.record(result, system->round_off().cure, context, summary);
  }

  std::vector<double> frequencies;
  observables::Saturation saturation;
  Discretisation model;
  observables::SweepReport report;
  std::optional<PhasorCircuits> phasor_circuits;
  std::optional<PhasorSystem> system;
  Response response; ///< at the last frequency
};

} // namespace

std::unique_ptr<driver::Simulation>
harmonic_simulation(const device::Device &device, std::vector<double> frequencies,
                    std::shared_ptr<observables::OperatingPoints> guess, const mesh::Mesh &mesh,
                    const driver::Context &context)
{
  return std::make_unique<HarmonicSimulation>(device, std::move(frequencies), std::move(guess),
                                              mesh, context);
}

} // namespace curlew::physics::vector_potential
