#include "equation.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::eddy_a {

Equation::Equation(magnetic::Discretisation &discretisation, const driver::Context &the_context)
    : on(discretisation), context(the_context), of_step(on, context), values(on.space),
      with_voltage(on.device, on.space)
{
}

std::vector<solvers::Drive> Equation::drives()
{
  return induction::drives_of(on.device, on.space.mesh());
}

fem::Field Equation::steady_state()
{
  on.set_time(0, context.settings.solver);
  const coils::CurrentDensity J =
      on.sources.total(coils::steady_currents(on.device.coils, on.sources));
  return solve_static(on.model, coils::load(on.space, J));
}

std::optional<fem::Field> Equation::permanent_state()
{
  if (!induction::has_magnets(on.device))
    return std::nullopt;
  return solve_static({on.space, on.media, {}}, on.space.zero_vectors());
}

fem::Field Equation::solve_static(const magnetic::Model &model,
                                  bddc::SubdomainVectors current_load) const
{
  const driver::Settings &settings = context.settings;
  magnetic::Equation steady(model, std::move(current_load), solvers::needs_mass(settings.solver));

  // What is left of its error would start eddy currents.
  solvers::NewtonOptions options = settings.newton;
  options.tolerance = std::min(options.tolerance, 1e-7);
  fem::Field A = on.space.zero_field();
  const bddc::SubdomainVectors load = steady.initial_load();
  if (linalg::dot(on.space.comm(), load, load) > 0)
    solvers::Newton(on.space, steady, options, settings.solver, context.timings).solve(A);
  return A;
}

fem::Field Equation::begin_step(const solvers::EulerStep &step)
{
  of_step.set_step(step);
  return *step.levels.front().solution;
}

void Equation::solve_step(solvers::Newton &newton, fem::Field &A,
                          const std::function<void()> &pause)
{
  newton.solve(A, pause);
  last = context.timings.measure(results::Phase::output, [&] { return of_step.outcome(A); });
}

// With the reluctivity that iron has in a weak field, so that this is a norm of curl A.
double Equation::norm(const fem::Field &A)
{
  magnetic::FieldValues field(on.model);
  double square = 0;
  for_each_cell(values, [&](int) {
    field.evaluate(values, A);
    for (int q = 0; q < values.n_points(); ++q)
      square += values.JxW(q) * field.laws[q].at(field.laws[q].remanence).secant *
                dot(field.curl[q], field.curl[q]);
  });
  return std::sqrt(parallel::sum(on.space.comm(), square));
}

} // namespace curlew::physics::eddy_a
