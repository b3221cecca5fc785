#include "physics/observables/fields.h"
#include "simulations.h"
#include "time_equation.h"

#include <curlew/driver/transient.h>

namespace curlew::physics::vector_potential {
namespace {

using observables::Shown;

class TransientSimulation : public driver::Transient {
public:
  TransientSimulation(const device::Device &device, const mesh::Mesh &mesh,
                      const driver::Context &context)
      : model(device, mesh, context), time_equation(model), history(model, model.space, {})
  {
  }

  const fem::Space &space() const override { return model.space; }

private:
  void check_data(results::Log &) override
  {
    const solvers::TimeOptions &time = model.context.settings.time;
    const double size = std::min(time.step, time.end);
    const fem::Field zero = model.space.zero_field();
    time_equation.step_equation().residual(time_equation.begin_step({zero, size, size}));
    if (time.initial_field == solvers::InitialField::applied)
      circuits::solve_at_rest(model.device.netlist,
                              device::resistances_at_rest(model.device, model.sources.measures()),
                              true);
  }

  solvers::TimeEquation &equation() override { return time_equation; }

  driver::Observables observables() override
  {
    const Outcome &outcome = time_equation.outcome();
    const auto views_of = [&, this](const fem::Field &A) { return model.views_of(A, outcome.J); };
    return {.columns = history.columns(),
            .measure =
                [&, views_of, this](const solvers::TimeState &state) {
                  return history.measure(views_of(state.solution), state.time, outcome.terminals);
                },
            .quantities = observables::real_fields(model.space,
                                                   {Shown::B, Shown::H, Shown::J,
                                                    Shown::relative_permeability, Shown::E,
                                                    Shown::loss_density},
                                                   views_of)};
  }

  void summarise(const solvers::TimeState &state, const results::Table &rows,
                 const std::optional<solvers::Cycle> &cycle, results::Json &entries,
                 results::Log &log) override
  {
    history.summarise(rows, cycle, time_equation.memory().core_losses(state.solution),
                      entries["transient"], log);
  }

  Discretisation model;
  TimeEquation time_equation;
  observables::History history;
};

} // namespace

std::unique_ptr<driver::Simulation> transient_simulation(const device::Device &device,
                                                         const mesh::Mesh &mesh,
                                                         const driver::Context &context)
{
  context.log.info("Formulation: a, the vector potential");
  return std::make_unique<TransientSimulation>(device, mesh, context);
}

} // namespace curlew::physics::vector_potential
