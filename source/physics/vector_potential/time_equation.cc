#include "time_equation.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::vector_potential {

TimeEquation::TimeEquation(Discretisation &discretisation)
    : model(discretisation), circuit(model.device.netlist, model.context.settings.time),
      equation(model, circuit), values(model.space), scaled_currents(model.device, model.space),
      past(model.space, model.media, model.context.settings.time)
{
}

std::vector<solvers::Drive> TimeEquation::drives()
{
  std::vector<solvers::Drive> all = device::applied_drives(model.device, model.mesh);
  std::ranges::move(device::inner_drives(model.device, model.mesh), std::back_inserter(all));
  return all;
}

fem::Field TimeEquation::steady_state()
{
  model.set_time(0);
  return solve_static(model.applied,
                      model.sources.total(circuit.start_at_rest(
                          device::resistances_at_rest(model.device, model.sources.measures()))));
}

std::optional<fem::Field> TimeEquation::permanent_state()
{
  if (!model.device.has_magnets())
    return std::nullopt;
  model.magnets.set_time(0);
  return solve_static({.magnets = &model.magnets}, model.sources.none());
}

fem::Field TimeEquation::solve_static(const AppliedField &applied, const coils::CurrentDensity &J)
{
  const driver::Settings &settings = model.context.settings;
  FieldEquation steady(model, applied, coils::load(model.space, J));
  steady.set_rotation(equation.rotation());

  // Any error that is left in this field would start eddy currents.
  constexpr double tolerance_at_rest = 1e-7;
  solvers::NewtonOptions options = settings.newton;
  options.tolerance = std::min(options.tolerance, tolerance_at_rest);
  fem::Field A = model.space.zero_field();
  const bddc::SubdomainVectors load = steady.initial_load();
  if (linalg::dot(model.comm(), load, load) > 0)
    solvers::Newton(model.space, steady, options, settings.solver, model.context.timings).solve(A);
  RealView view(model.space, model.media, applied, A, J);
  past.start_at_rest(A, flux_density_of(view));
  return A;
}

fem::Field TimeEquation::begin_step(const solvers::EulerStep &step)
{
  equation.set_step(step);
  fem::Field A = induced(*step.levels.front().solution);
  past.begin_step(step, A);
  return A;
}

void TimeEquation::solve_step(solvers::Newton &newton, fem::Field &A,
                              const std::function<void()> &pause)
{
  newton.solve(A, pause);
  const auto scope = model.context.timings.measure(results::Phase::output);
  last = equation.outcome(A);
  RealView view(model.space, model.media, model.applied, A, last.J);
  past.finish_step(A, flux_density_of(view));
}

// Iron counts with the reluctivity that it has in a weak field, so that this is a norm of curl A.
double TimeEquation::norm(const fem::Field &A)
{
  FieldValues field(model.space, model.media, no_applied_field);
  double square = 0;
  for_each_cell(values, [&](int) {
    field.evaluate(values, A);
    for (int q = 0; q < values.n_points(); ++q)
      square += values.JxW(q) * field.laws[q].secant(field.laws[q].remanence) *
                dot(field.curl[q], field.curl[q]);
  });
  return std::sqrt(parallel::sum(model.comm(), square));
}

} // namespace curlew::physics::vector_potential
