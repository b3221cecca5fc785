#include "simulations.h"
#include "time_equation.h"
#include "transient_outputs.h"

namespace curlew::physics::magnetic_field {
namespace {

class TransientSimulation : public driver::Transient {
public:
  TransientSimulation(device::Device device, const mesh::Mesh &mesh, const driver::Context &context)
      : model(std::move(device), mesh, context), time_equation(model),
        outputs(model, time_equation.step_equation(),
                {.total_moment = true, .magnetic_energy = false})
  {
  }

  const fem::Space &space() const override { return model.space; }

private:
  void check_data(results::Log &log) override
  {
    const double time = std::min(model.context.settings.time.step, model.context.settings.time.end);
    const fem::Field zero = model.space.zero_field();
    time_equation.step_equation().set_step({zero, time, time});
    time_equation.step_equation().residual(zero);
    BoundaryData(model).at(time);
    outputs.warn_of_doubtful_data(log);
  }

  solvers::TimeEquation &equation() override { return time_equation; }

  driver::Observables observables() override { return outputs.observables(no_coils); }

  void summarise(const solvers::TimeState &state, const results::Table &history,
                 const std::optional<solvers::Cycle> &cycle, results::Json &entries,
                 results::Log &log) override
  {
    outputs.summarise(state, history, cycle, time_equation.memory(), true, entries, log);
  }

  const Domain model;
  TimeEquation time_equation;
  TransientOutputs outputs;
  const observables::Terminals no_coils{};
};

} // namespace

std::unique_ptr<driver::Simulation> transient_simulation(const device::Device &device,
                                                         const mesh::Mesh &mesh,
                                                         const driver::Context &context)
{
  context.log.info("Formulation: h, with edge elements in all materials");
  device::Device imposed_everywhere = device;
  imposed_everywhere.boundary.unnamed = device::Condition::flux_normal;
  return std::make_unique<TransientSimulation>(std::move(imposed_everywhere), mesh, context);
}

} // namespace curlew::physics::magnetic_field
