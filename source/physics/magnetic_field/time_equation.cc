#include "steady_state.h"
#include "time_equation.h"
#include "view.h"

#include <curlew/fem/data.h>
#include <curlew/linalg/vectors.h>

namespace curlew::physics::magnetic_field {

TimeEquation::TimeEquation(const Domain &domain)
    : on(domain), boundary(on),
      lifting(on.space, on.laws, on.context.settings.solver, on.context.settings.time),
      of_step(on.space, on.laws, on.device.field_data.source,
              solvers::needs_mass(on.context.settings.solver)),
      past(on.space, on.media, on.context.settings.time)
{
}

fem::Field TimeEquation::steady_state()
{
  fem::Field H = find_steady_state(on);
  View view(on.space, on.laws, H);
  past.start_at_rest(H, flux_density_of(view));
  return H;
}

fem::Field TimeEquation::begin_step(const solvers::EulerStep &step)
{
  of_step.set_step(step);
  fem::Field H = lifting.of(boundary.at(step.end_time));
  const fem::Field &last = *step.levels.front().solution;
  linalg::add(H.free, -1, lifting.of(last.fixed).free);
  linalg::add(H.free, 1, last.free);
  past.begin_step(step, H);
  return H;
}

void TimeEquation::solve_step(solvers::Newton &newton, fem::Field &H,
                              const std::function<void()> &pause)
{
  of_step.solve(newton, H, pause);
  View view(on.space, on.laws, H);
  past.finish_step(H, flux_density_of(view));
}

fem::Field TimeEquation::induced(const fem::Field &H)
{
  fem::Field rest{H.free, linalg::zeros_like(H.fixed)};
  linalg::add(rest.free, -1, lifting.of(H.fixed).free);
  return rest;
}

} // namespace curlew::physics::magnetic_field
