#include "phasor_circuits.h"
#include "physics/device/skin.h"
#include "physics/magnetic_field/simulations.h"
#include "physics/observables/sweep_report.h"

#include <curlew/driver/sweep.h>
#include <curlew/parallel/errors.h>

#include <numbers>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

using Change = observables::Saturation::Change;

class HarmonicSimulation : public driver::Sweep {
public:
  HarmonicSimulation(const device::Device &device, std::vector<double> the_frequencies,
                     std::shared_ptr<observables::OperatingPoints> guess, const mesh::Mesh &mesh,
                     const driver::Context &context)
      : frequencies(std::move(the_frequencies)), saturation(device, std::move(guess)),
        model(saturation.device(), mesh, context), report(model, model.space, frequencies),
        system(model, frequencies), circuits(model)
  {
    saturation.start(model, model.space);
    device::warn_of_thick_cells(model, model.space, frequencies, context.log);
  }

  const fem::Space &space() const override { return model.space; }
  void check(const driver::Context &context) override { prepare(context); }

  fem::System typical_system(const driver::Context &) override
  {
    throw InputError("this formulation has no system of edge elements alone. Set Formulation = a.");
  }

private:
  Plan prepare(const driver::Context &) override
  {
    system.check_laws();
    return report.plan();
  }

  Stage solve(double frequency, const driver::Context &context, results::Summary &summary,
              std::vector<bddc::SubdomainVectors>) override
  {
    const double omega = 2 * std::numbers::pi * frequency;
    summary.dofs = model.joint.n_dofs();
    report.begin(frequency, summary);
    saturation.settle(frequency, context.log, [&](Change change) {
      if (change == Change::strong)
        system.renew_constraints();
      system.set_frequency(omega);
      report.describe(system.solver(), context.log);
      summary.bddc = system.solver().report();
      response = circuits.respond(omega, [&](PhasorSystem::State &state, bool with_applied) {
        report.record(system.complete(state, with_applied), PhasorSystem::cure, context, summary);
      });
      return views();
    });
    Stage stage = report.conclude(
        response.h.real(), [this](const fem::Field &) { return views(); }, response.coils, context,
        summary);
    if (context.settings.adaptation.needs_cell_errors()) {
      const auto estimating = context.timings.measure(results::Phase::mesh);
      stage.errors = fem::estimate_errors(
          model.space, std::array{system.sampler(response.h, 0), system.sampler(response.h, 1)});
    }
    return stage;
  }

  observables::Views views() const
  {
    observables::Views all;
    for (int part = 0; part < 2; ++part)
      all.push_back(std::make_unique<PhasorView>(model, system.laws(), response.h,
                                                 response.windings[part], part));
    return all;
  }

  std::vector<double> frequencies;
  observables::Saturation saturation;
  TimelessModel model;
  observables::SweepReport report;
  PhasorSystem system;
  PhasorCircuits circuits;
  PhasorCircuits::Response response; ///< at the last frequency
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

} // namespace curlew::physics::magnetic_field::h_phi
