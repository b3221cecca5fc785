#include "time_equation.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::vector_potential {

TimeEquation::TimeEquation(Discretisation &discretisation)
    : on(discretisation), circuit(on.device.netlist, on.context.settings.time),
      of_step(on, circuit), values(on.space), scaled_currents(on.device, on.space),
      past(on.space, on.media, on.context.settings.time)
{
}

std::vector<solvers::Drive> TimeEquation::drives()
{
  std::vector<solvers::Drive> all = device::applied_drives(on.device, on.mesh);
  std::ranges::move(device::inner_drives(on.device, on.mesh), std::back_inserter(all));
  return all;
}

fem::Field TimeEquation::steady_state()
{
  on.set_time(0);
  return solve_static(on.applied,
                      on.sources.total(circuit.start_at_rest(
                          device::resistances_at_rest(on.device, on.sources.measures()))));
}

std::optional<fem::Field> TimeEquation::permanent_state()
{
  if (!on.device.has_magnets())
    return std::nullopt;
  on.magnets.set_time(0);
  return solve_static({.magnets = &on.magnets}, on.sources.none());
}

fem::Field TimeEquation::solve_static(const AppliedField &applied, const coils::CurrentDensity &J)
{
  const driver::Settings &settings = on.context.settings;
  FieldEquation steady(on, applied, coils::load(on.space, J));
  steady.set_rotation(of_step.rotation());

  // What is left of its error would start eddy currents.
  solvers::NewtonOptions options = settings.newton;
  options.tolerance = std::min(options.tolerance, 1e-7);
  fem::Field A = on.space.zero_field();
  const bddc::SubdomainVectors load = steady.initial_load();
  if (linalg::dot(on.comm(), load, load) > 0)
    solvers::Newton(on.space, steady, options, settings.solver, on.context.timings).solve(A);
  RealView view(on.space, on.media, applied, A, J);
  past.start_at_rest(A, flux_density_of(view));
  return A;
}

fem::Field TimeEquation::begin_step(const solvers::EulerStep &step)
{
  of_step.set_step(step);
  fem::Field A = induced(*step.levels.front().solution);
  past.begin_step(step, A);
  return A;
}

void TimeEquation::solve_step(solvers::Newton &newton, fem::Field &A,
                              const std::function<void()> &pause)
{
  newton.solve(A, pause);
  const auto scope = on.context.timings.measure(results::Phase::output);
  last = of_step.outcome(A);
  RealView view(on.space, on.media, on.applied, A, last.J);
  past.finish_step(A, flux_density_of(view));
}

// With the reluctivity that iron has in a weak field, so that this is a norm of curl A.
double TimeEquation::norm(const fem::Field &A)
{
  const AppliedField none;
  FieldValues field(on.space, on.media, none);
  double square = 0;
  for_each_cell(values, [&](int) {
    field.evaluate(values, A);
    for (int q = 0; q < values.n_points(); ++q)
      square += values.JxW(q) * field.laws[q].secant(field.laws[q].remanence) *
                dot(field.curl[q], field.curl[q]);
  });
  return std::sqrt(parallel::sum(on.comm(), square));
}

} // namespace curlew::physics::vector_potential
