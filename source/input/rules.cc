#include "input_limits.h"
#include "rules.h"
#include "text.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace curlew::input {
namespace {

void check_box(const MeshSettings &mesh)
{
  const double cells = 1.0 * mesh.cells[0] * mesh.cells[1] * mesh.cells[2];
  if (mesh.is_box() && cells > limits::box_cells)
    refuse(mesh.cells_location, fmt::format("asks for {:.3g} cells, and the limit is {:.3g}. Take "
                                            "fewer.",
                                            cells, limits::box_cells));
}

void check_steady(const VectorExpression &expression)
{
  if (expression.depends_on(Variable::t))
    refuse(expression.location(),
           "uses the time t, which a linear problem lacks. Remove it, or make the problem "
           "transient.");
}

void check_linear(const Settings &settings)
{
  check_steady(settings.source);
  check_steady(settings.boundary.value);
  if (settings.exact_solution)
    check_steady(*settings.exact_solution);
}

void complete_time(TimeSettings &time)
{
  if (time.end == 0)
    refuse(time.end_location, "is missing. A transient problem needs its final time, in seconds.");
  if (time.step == 0 && !time.adaptive)
    refuse(time.step_location, "is missing. Give it in seconds, or make the steps adaptive.");
  if (time.step == 0)
    time.step = std::max(std::min(time.end / 1000, time.max_step.value_or(time.end)),
                         time.min_step.value_or(std::numeric_limits<double>::min()));

  const auto refuse_step = [&](std::string_view relation, double bound) {
    refuse(time.step_location,
           fmt::format("is {}, which is {} step allowed, {}. Change one of them.",
                       to_text(time.step), relation, to_text(bound)));
  };
  if (time.min_step && time.step < *time.min_step)
    refuse_step("below the shortest", *time.min_step);
  if (time.adaptive && time.max_step && time.step > *time.max_step)
    refuse_step("above the longest", *time.max_step);
  if (!time.adaptive && time.end / time.step > limits::time_steps)
    refuse(time.step_location, fmt::format("makes {:.3g} steps, and the limit is {:.3g}. Take a "
                                           "longer one.",
                                           time.end / time.step, limits::time_steps));
}

void complete_transient(Settings &settings)
{
  complete_time(settings.time);
  if (!settings.source.location().given())
    settings.source = {};

  for (const Material &material : settings.materials.materials)
    if (!material.resistivity && !material.critical_current_density)
      refuse(material.location,
             "has no electrical law, which a transient problem needs. Set its Resistivity, or for "
             "a superconductor its Critical current density.");

  const BoundarySettings &boundary = settings.boundary;
  if (boundary.applied_flux_density && !boundary.value.is_zero())
    refuse(boundary.applied_flux_density->location(),
           fmt::format("and {} both give the field on the boundary. Keep one; the flux density is "
                       "mu0 times the value.",
                       boundary.value.location().key));

  // A file that lists both tolerances at their defaults, as parameters.prm may, fixes neither.
  const SolverSettings &solver = settings.solver;
  NewtonSettings &newton = settings.newton;
  const bool only_listed =
      newton.linear_tolerance_location.given() && solver.tolerance == SolverSettings().tolerance;
  if (!newton.linear_tolerance && solver.tolerance_location.given() && !only_listed)
    newton.linear_tolerance = solver.tolerance;
}

} // namespace

void apply_rules(Settings &settings)
{
  check_box(settings.mesh);
  if (settings.problem == Problem::linear)
    check_linear(settings);
  else
    complete_transient(settings);
}

} // namespace curlew::input
