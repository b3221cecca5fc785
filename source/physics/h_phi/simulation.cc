#include "equation.h"
#include "physics/common/source_checks.h"
#include "physics/eddy_h/losses.h"
#include "physics/eddy_h/quantities.h"
#include "physics/eddy_h/survey.h"
#include "physics/magnetic/forces.h"
#include "physics/magnetic/survey.h"
#include "problem.h"

#include <algorithm>
#include <cmath>

namespace curlew::physics::h_phi {
namespace {

class Simulation : public driver::Transient {
public:
  Simulation(eddy_h::Settings settings, magnetic::Device device, const mesh::Mesh &mesh,
             const driver::Context &context)
      : time(context.settings.time), on(std::move(settings), std::move(device), mesh, context),
        in_time(on), losses(on.space, on.media, on.settings, in_time.step_equation().active()),
        model{on.space, on.magnetic, {}, true}, largest_B(on.media.size())
  {
  }

  const fem::Space &space() const override { return on.space; }

private:
  std::optional<GlobalIndex> n_reduced_dofs() const override { return on.joint.n_dofs(); }

  void check_data(results::Log &log) override
  {
    const auto scope = on.context.timings.measure(results::Phase::setup);
    in_time.check(std::min(time.step, time.end));
    warn_if_missed(on.space, on.settings.source, {.time = {0, time.end}}, log);
    warn_of_stretched_cells(on.space, on.media, log);
  }

  void check_other_physics(const solvers::TimeState &state) override
  {
    in_time.require_resumable(state.solution, state.time);
  }

  solvers::TimeEquation &equation() override { return in_time; }

  driver::Observables observables() override
  {
    std::vector<std::string> columns = losses.columns();
    columns.emplace_back("magnetic_energy");
    for (const coils::Coil &coil : on.device.coils)
      columns.insert(columns.end(), {"current_" + coil.name, "voltage_" + coil.name});
    std::ranges::move(magnetic::wrench_columns(on.bodies, on.space.mesh()),
                      std::back_inserter(columns));
    return {.columns = std::move(columns),
            .measure = [this](const solvers::TimeState &state) { return measure(state); },
            .quantities = transient_quantities(on.space, on.media)};
  }

  double magnetic_energy(const fem::Field &H)
  {
    if (on.magnetic.is_linear())
      return std::pow(in_time.norm(H), 2) / 2;
    const magnetic::Survey survey = survey_field(model, H);
    std::ranges::transform(largest_B, survey.largest_B, largest_B.begin(), std::ranges::max);
    return survey.energy;
  }

  std::vector<double> measure(const solvers::TimeState &state)
  {
    std::vector<double> row = losses.measure(state);
    row.push_back(magnetic_energy(state.solution));
    for (std::size_t c = 0; c < on.device.coils.size(); ++c)
      row.insert(row.end(), {in_time.currents()[c], in_time.voltages()[c]});
    for (const magnetic::Body &body : on.bodies) {
      const auto [force, torque] = body.wrench_in_field(model, state.solution);
      row.insert(row.end(), force.begin(), force.end());
      row.insert(row.end(), torque.begin(), torque.end());
    }
    return row;
  }

  void summarise(const solvers::TimeState &state, const results::Table &history,
                 const std::optional<solvers::Cycle> &cycle, results::Json &entries,
                 results::Log &log) override
  {
    summarise_errors(on.space, on.settings, state, entries, log);
    entries["transient"]["cuts"] = on.circuits.n_cuts();
    losses.summarise(state, history, cycle, in_time.is_fed_by_boundary_alone(),
                     entries["transient"], log);
    warn_of_kinks(on.magnetic, largest_B, log);
  }

  const solvers::TimeOptions &time;
  Discretisation on;
  Equation in_time;
  eddy_h::Losses losses;
  const magnetic::Model model;
  std::vector<double> largest_B; ///< so far, by material
};

} // namespace

std::unique_ptr<driver::Simulation> Problem::discretise(const mesh::Mesh &mesh,
                                                        const driver::Context &context) const
{
  const double end = context.settings.time.end;
  eddy_h::Settings settings = in_h.prepared_settings(mesh.comm, end, context.log);
  return std::make_unique<Simulation>(
      std::move(settings),
      in_device.prepared_device(mesh.comm, end, context.log, induction::Problem::Applied::left_out),
      mesh, context);
}

} // namespace curlew::physics::h_phi
