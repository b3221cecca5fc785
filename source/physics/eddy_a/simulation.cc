#include "equation.h"
#include "physics/common/heat.h"
#include "physics/magnetic/forces.h"
#include "physics/magnetic/survey.h"
#include "problem.h"

#include <curlew/driver/transient.h>

#include <algorithm>

namespace curlew::physics::eddy_a {
namespace {

class Simulation : public driver::Transient {
public:
  Simulation(magnetic::Device device, const mesh::Mesh &mesh, const driver::Context &context)
      : time(context.settings.time),
        on(std::move(device), mesh, magnetic::Discretisation::Field::changing, context),
        in_time(on, context), largest_B(on.media.size())
  {
    on.warn_of_doubtful_drives(false, context.log);
  }

  const fem::Space &space() const override { return on.space; }

private:
  void check_data(results::Log &) override
  {
    const double size = std::min(time.step, time.end);
    const fem::Field zero = on.space.zero_field();
    in_time.step_equation().residual(in_time.begin_step({zero, size, size}));
    if (time.initial_field == solvers::InitialField::applied)
      coils::steady_currents(on.device.coils, on.sources);
  }

  solvers::TimeEquation &equation() override { return in_time; }

  driver::Observables observables() override
  {
    return {.columns = columns(),
            .measure = [this](const solvers::TimeState &state) { return measure(state.solution); },
            .quantities = magnetic_quantities(on.model, in_time.outcome().J)};
  }

  bool has_uniform_field() const
  {
    const auto &applied = on.device.boundary.applied_flux_density;
    return applied && !applied->varies_in_space();
  }

  std::vector<std::string> columns() const
  {
    const std::vector<std::string> &names = on.space.mesh().material_names;
    std::vector<std::string> all = material_columns(names);
    if (has_uniform_field())
      all.insert(all.begin(), {"applied_x", "applied_y", "applied_z"});
    all.emplace_back("magnetic_energy");
    for (const coils::Coil &coil : on.device.coils)
      all.insert(all.end(), {"current_" + coil.name, "voltage_" + coil.name});
    std::ranges::move(magnetic::wrench_columns(on.bodies, on.space.mesh()),
                      std::back_inserter(all));
    return all;
  }

  std::vector<double> measure(const fem::Field &A)
  {
    const Outcome &outcome = in_time.outcome();
    std::vector<double> row;
    const auto append = [&](const Vector3 &vector) {
      row.insert(row.end(), vector.begin(), vector.end());
    };
    if (has_uniform_field())
      append(on.model.applied_at({}));
    for (const auto &[power, moment] : induction::measure_currents(on.model, outcome.J)) {
      row.push_back(power);
      append(moment);
    }
    const magnetic::Survey survey = survey_field(on.model, A);
    std::ranges::transform(largest_B, survey.largest_B, largest_B.begin(), std::ranges::max);
    row.push_back(survey.energy);
    for (std::size_t c = 0; c < outcome.currents.size(); ++c)
      row.insert(row.end(), {outcome.currents[c], outcome.voltages[c]});
    for (const magnetic::Body &body : on.bodies) {
      const auto [force, torque] = body.wrench(on.model, A, outcome.J);
      append(force);
      append(torque);
    }
    return row;
  }

  void summarise(const solvers::TimeState &, const results::Table &history,
                 const std::optional<solvers::Cycle> &cycle, results::Json &entries,
                 results::Log &log) override
  {
    summarise_heat(history, on.space.mesh().material_names, cycle, entries["transient"], log);
    warn_of_kinks(on.media, largest_B, log);
  }

  const solvers::TimeOptions &time;
  magnetic::Discretisation on;
  Equation in_time;
  std::vector<double> largest_B; ///< so far, by material
};

} // namespace

std::unique_ptr<driver::Simulation> Problem::discretise(const mesh::Mesh &mesh,
                                                        const driver::Context &context) const
{
  context.log.info("Formulation: a, the vector potential");
  return std::make_unique<Simulation>(
      prepared_device(mesh.comm, context.settings.time.end, context.log), mesh, context);
}

} // namespace curlew::physics::eddy_a
