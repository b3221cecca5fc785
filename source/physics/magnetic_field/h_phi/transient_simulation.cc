#include "physics/magnetic_field/simulations.h"
#include "physics/magnetic_field/transient_outputs.h"
#include "time_equation.h"

namespace curlew::physics::magnetic_field::h_phi {
namespace {

class TransientSimulation : public driver::Transient {
public:
  TransientSimulation(const device::Device &device, const mesh::Mesh &mesh,
                      const driver::Context &context)
      : model(device, mesh, context), time_equation(model),
        outputs(model, time_equation.step_equation().active(), {.total_moment = true})
  {
  }

  const fem::Space &space() const override { return model.space; }

private:
  std::optional<GlobalIndex> n_reduced_dofs() const override { return model.joint.n_dofs(); }

  void check_data(results::Log &log) override
  {
    const auto scope = model.context.timings.measure(results::Phase::setup);
    time_equation.check(
        std::min(model.context.settings.time.step, model.context.settings.time.end));
    outputs.warn_of_doubtful_data(log);
  }

  void check_other_physics(const solvers::TimeState &state) override
  {
    time_equation.require_resumable(state.solution, state.time);
  }

  solvers::TimeEquation &equation() override { return time_equation; }

  driver::Observables observables() override
  {
    return outputs.observables(time_equation.terminals(),
                               [this](const fem::Field &H) { return time_equation.norm(H); });
  }

  void summarise(const solvers::TimeState &state, const results::Table &history,
                 const std::optional<solvers::Cycle> &cycle, results::Json &entries,
                 results::Log &log) override
  {
    entries["transient"]["cuts"] = model.modes.n_cuts();
    outputs.summarise(state, history, cycle, time_equation.memory(),
                      time_equation.is_fed_by_boundary_alone(), entries, log);
  }

  Discretisation model;
  TimeEquation time_equation;
  TransientOutputs outputs;
};

} // namespace

std::unique_ptr<driver::Simulation> transient_simulation(const device::Device &device,
                                                         const mesh::Mesh &mesh,
                                                         const driver::Context &context)
{
  return std::make_unique<TransientSimulation>(device, mesh, context);
}

} // namespace curlew::physics::magnetic_field::h_phi
