#include "lifting.h"
#include "physics/common/periodic_data.h"
#include "survey.h"

#include <curlew/fem/data.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::magnetic_field {
namespace {

/// The degrees by which the quadrature of boundary data that vary in space exceeds the need of the
/// elements. The error of a quadrature gives a gradient a curl, which forces a current through the
/// air. The loss of that current grows with the air's resistivity.
constexpr int margin_for_varying_data = 16;

/// A typical step, which the first one of an adaptive run need not be.
double typical_step(const solvers::TimeOptions &time)
{
  constexpr int steps_per_period = 200;
  return std::max(time.step, std::min(time.end, time.period.value_or(time.end)) / steps_per_period);
}

/// For each material, a diffusivity at which a step's skin depth is three times the material's
/// size.
std::vector<double> penetrating_diffusivities(const fem::Space &space, const Laws &laws,
                                              double step_size)
{
  std::vector<double> diffusivities;
  for (const Scales &scales : survey(space, laws))
    diffusivities.push_back(
        std::pow(3 * (space.mesh().kinds.is_section() ? scales.diameter : std::cbrt(scales.volume)),
                 2) /
        step_size);
  return diffusivities;
}

} // namespace

BoundaryData::BoundaryData(const Domain &domain)
    : space(domain.space), device(domain.device),
      interpolation(space, device.imposed_field().varies_in_space()
                               ? margin_for_varying_data
                               : fem::CellInterpolation::usual_margin)
{
}

bddc::SubdomainVectors BoundaryData::at(double time)
{
  require_periodic_trace(space, device.imposed_field(), time);
  const auto formulas = fem::vector_function(device.imposed_field(), time);
  const double factor = device.boundary.applied_flux_density ? 1 / mu0 : 1;
  fem::Field data = space.zero_field();
  parallel::collectively(space.comm(), [&] {
    interpolation.interpolate([&](const Vector3 &point) { return factor * formulas(point); }, data);
  });
  return std::move(data.fixed);
}

ResistiveStandIns::ResistiveStandIns(const fem::Space &space, const Laws &true_laws,
                                     const solvers::TimeOptions &time)
    : step_size(typical_step(time)),
      laws(true_laws.resistive(penetrating_diffusivities(space, true_laws, step_size)))
{
}

Lifting::Lifting(const fem::Space &the_space, const Laws &laws,
                 const solvers::LinearOptions &solver_options, const solvers::TimeOptions &time)
    : space(the_space), solver_settings(solver_options), stand_ins(space, laws, time)
{
}

fem::Field Lifting::lift(const bddc::SubdomainVectors &fixed)
{
  fem::Field result = space.zero_field();
  shapes.add_to(result, space.comm(), fixed, std::bind_front(&Lifting::solve, this));
  result.fixed = fixed;
  if (!shapes.has_many_shapes()) {
    solver.reset();
    equation.reset();
  }
  return result;
}

fem::Field Lifting::solve(const bddc::SubdomainVectors &fixed)
{
  const fem::Field zero = space.zero_field();
  const bool is_new = !solver;
  if (is_new)
    equation.emplace(space, stand_ins.laws, input::VectorExpression(),
                     solvers::needs_mass(solver_settings));
  equation->set_step({zero, 0, stand_ins.step_size});
  if (is_new) {
    equation->linearise(zero);
    solver.emplace(space.comm(), equation->jacobian(), solver_settings,
                   equation->advice().round_off);
  }

  // A solve that ends short of its tolerance only makes Newton's start worse.
  linalg::Stopping stopping;
  // An error in the air's current weighs 1e8 times as much as one in its field.
  stopping.tolerance = 1e-10;
  stopping.energy_norm = true;
  fem::Field shape{zero.free, fixed};
  solver->solve(equation->residual(shape).load, shape.free, stopping);
  return shape;
}

} // namespace curlew::physics::magnetic_field
