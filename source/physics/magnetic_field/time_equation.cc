#include "steady_state.h"
#include "time_equation.h"
#include "view.h"

#include <curlew/fem/data.h>
#include <curlew/linalg/vectors.h>

namespace curlew::physics::magnetic_field {

TimeEquation::TimeEquation(const Domain &domain)
    : model(domain), boundary(model),
      lifting(model.space, model.laws, model.context.settings.solver, model.context.settings.time),
      equation(model.space, model.laws, model.device.field_data.source,
               solvers::needs_mass(model.context.settings.solver)),
      past(model.space, model.media, model.context.settings.time)
{
}

fem::Field TimeEquation::steady_state()
{
  fem::Field H = find_steady_state(model);
  View view(model.space, model.laws, H);
  past.start_at_rest(H, flux_density_of(view));
  return H;
}

fem::Field TimeEquation::begin_step(const solvers::EulerStep &step)
{
  equation.set_step(step);
  fem::Field H = lifting.lift(boundary.at(step.end_time));
  const fem::Field &last = *step.levels.front().solution;
  linalg::add(H.free, -1, lifting.lift(last.fixed).free);
  linalg::add(H.free, 1, last.free);
  past.begin_step(step, H);
  return H;
}

void TimeEquation::solve_step(solvers::Newton &newton, fem::Field &H,
                              const std::function<void()> &pause)
{
  equation.solve(newton, H, pause);
  View view(model.space, model.laws, H);
  past.finish_step(H, flux_density_of(view));
}

fem::Field TimeEquation::induced(const fem::Field &H)
{
  fem::Field rest{H.free, linalg::zeros_like(H.fixed)};
  linalg::add(rest.free, -1, lifting.lift(H.fixed).free);
  return rest;
}

} // namespace curlew::physics::magnetic_field
