#include "equation.h"
#include "losses.h"
#include "physics/common/source_checks.h"
#include "problem.h"
#include "quantities.h"
#include "survey.h"

#include <curlew/driver/transient.h>
#include <curlew/fem/data.h>

#include <algorithm>

namespace curlew::physics::eddy_h {
namespace {

class Simulation : public driver::Transient {
public:
  Simulation(Settings own, const mesh::Mesh &mesh, const driver::Context &context)
      : settings(std::move(own)), shared(context.settings),
        edges(field_space(mesh, settings, context)), media(settings.materials),
        in_time(edges, media, settings, shared),
        losses(edges, media, settings, in_time.step_equation())
  {
  }

  const fem::Space &space() const override { return edges; }

private:
  void check_data(results::Log &log) override
  {
    const double time = std::min(shared.time.step, shared.time.end);
    const fem::Field zero = edges.zero_field();
    in_time.step_equation().set_step({zero, time, time});
    in_time.step_equation().residual(zero);
    BoundaryData(edges, settings).at(time);
    warn_if_missed(edges, settings.source, {.time = {0, shared.time.end}}, log);
    warn_of_stretched_cells(edges, media, log);
  }

  solvers::TimeEquation &equation() override { return in_time; }

  driver::Observables observables() override
  {
    return {.columns = losses.columns(),
            .n_optional_columns = losses.n_total_columns(),
            .measure = [this](const solvers::TimeState &state) { return losses.measure(state); },
            .quantities = transient_quantities(edges, media)};
  }

  void summarise(const solvers::TimeState &state, const results::Table &history,
                 const std::optional<solvers::Cycle> &cycle, results::Json &entries,
                 results::Log &log) override
  {
    summarise_errors(edges, settings, state, entries, log);
    losses.summarise(state, history, cycle, true, entries["transient"], log);
  }

  const Settings settings;
  const driver::Settings &shared;
  fem::Space edges;
  Media media;
  Equation in_time;
  Losses losses;
};

} // namespace

std::unique_ptr<driver::Simulation> Problem::discretise(const mesh::Mesh &mesh,
                                                        const driver::Context &context) const
{
  return std::make_unique<Simulation>(
      prepared_settings(mesh.comm, context.settings.time.end, context.log), mesh, context);
}

} // namespace curlew::physics::eddy_h
