#include "applied_field.h"
#include "discretisation.h"
#include "physics/common/source_checks.h"
#include "sides.h"

#include <curlew/fem/data.h>

#include <algorithm>

namespace curlew::physics::magnetic {
namespace {

coils::Sources find_sources(const Discretisation &on, bool with_eddy_currents,
                            const driver::Context &context)
{
  const auto scope = context.timings.measure(results::Phase::sources);
  for (int m = 0; m < on.media.size(); ++m)
    warn_if_missed(on.space, on.media[m].current_density,
                   {.material = m, .time = {0, context.settings.time.end}}, context.log);
  coils::Sources sources(on.space, on.flux_parallel, on.device.coils,
                         on.media.for_sources(with_eddy_currents), context.settings.solver);
  for (const std::string &line : sources.describe())
    context.log.info("{}", line);
  return sources;
}

/// Whether a material may cancel most of an applied field somewhere.
bool has_shield(const Device &device, bool with_eddy_currents)
{
  return !device.distinct_materials(with_eddy_currents).empty();
}

bool has_inner_source(const Device &device)
{
  const auto is_source = [](const Material &material) {
    return !material.remanence.is_zero() || !material.current_density.is_zero();
  };
  return std::ranges::any_of(device.materials, is_source) ||
         std::ranges::any_of(device.coils,
                             [](const auto &coil) { return !coil.drive().is_zero(); });
}

} // namespace

Discretisation::Discretisation(Device the_device, const mesh::Mesh &mesh, Field field,
                               const driver::Context &context)
    : device(std::move(the_device)), media(mesh.comm, device),
      flux_parallel(
          flux_parallel_faces(mesh, device,
                              surroundings_of(device.boundary.applied_flux_density,
                                              field == Field::changing, context.settings.time),
                              context.log)),
      space(fem::make_space(mesh, context.settings.space, flux_parallel)), model{space, media, {}},
      sources(find_sources(*this, field == Field::changing, context)),
      bodies(make_bodies(device, media, space)),
      can_shield(has_shield(device, field == Field::changing))
{
  set_applied_field(0);
  log_tables(media, mesh, context.log);
}

void Discretisation::set_applied_field(double time)
{
  const std::optional<input::VectorExpression> &formulas = device.boundary.applied_flux_density;
  model.applied = applied_field(space, formulas, time);
  model.applied_potential =
      model.applied && can_shield
          ? interpolate_potential(space, model.applied, !formulas->varies_in_space())
          : nullptr;
}

void Discretisation::set_time(double time, const solvers::LinearOptions &solver)
{
  if (const auto &B = device.boundary.applied_flux_density; B && B->depends_on(input::Variable::t))
    set_applied_field(time);
  sources.set_time(time, space, flux_parallel, solver);
}

void Discretisation::warn_of_doubtful_drives(bool has_coil_matrix, results::Log &log) const
{
  if (has_inner_source(device) || has_coil_matrix) {
    if (blocks_net_flux(space.mesh(), flux_parallel))
      log.warning(
          "the flux-normal boundary has separate patches. The sources drive no net flux from one "
          "to another, as the flux-parallel faces around each act like a perfect conductor.\nIf "
          "flux should pass, join the patches by making a surface between them flux normal.");
  } else if (!model.applied)
    log.warning("nothing drives this problem, so its field is zero. Give a coil a Current, a "
                "material a Remanence or a Current density, or the Boundary an Applied flux "
                "density.");
}

void Discretisation::require_coil_matrix() const
{
  for (int c = 0; c < std::ssize(device.coils); ++c)
    sources.require_return_path(c, "turn off Output/Coil matrix");
}

} // namespace curlew::physics::magnetic
