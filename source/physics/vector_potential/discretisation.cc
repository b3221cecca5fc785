#include "discretisation.h"
#include "physics/device/applied_field.h"
#include "physics/device/doubtful_drives.h"

#include <curlew/fem/data.h>

#include <algorithm>

namespace curlew::physics::vector_potential {
namespace {

coils::Sources find_sources(const device::Model &model, const fem::Space &space)
{
  const driver::Context &context = model.context;
  const auto scope = context.timings.measure(results::Phase::sources);
  model.warn_of_missed_currents(space);
  coils::Sources sources(space, model.flux_parallel, model.device.coils,
                         model.media_for_sources(model.device.regime != device::Regime::steady ||
                                                 model.device.has_rotation()),
                         context.settings.solver);
  for (const std::string &line : sources.describe())
    context.log.info("{}", line);
  return sources;
}

} // namespace

Discretisation::Discretisation(device::Device as_read, const mesh::Mesh &its_mesh,
                               const driver::Context &run)
    : Model(std::move(as_read), its_mesh, run),
      space(fem::make_space(mesh, context.settings.space, flux_parallel, fem::Components::across)),
      sources(find_sources(*this, space))
{
  set_applied_field(0);
  for (int c = 0; device.has_coil_matrix && c < std::ssize(device.coils); ++c)
    sources.require_return_path(c, "turn off Output/Coil matrix");
  device::warn_of_doubtful_drives(*this);
}

void Discretisation::set_applied_field(double time)
{
  const std::optional<input::VectorExpression> &formulas = device.boundary.applied_flux_density;
  applied = {.flux_density = device::applied_field(space, formulas, time), .magnets = &magnets};
  const bool may_be_shielded =
      !device.distinct_materials().empty() || device.has_rotation() ||
      std::ranges::any_of(device.materials, &materials::Material::has_sheet_currents);
  if (applied.flux_density && may_be_shielded)
    applied.potential = device::interpolate_potential(space, applied.flux_density,
                                                      !device.imposed_field().varies_in_space());
}

void Discretisation::set_time(double time)
{
  magnets.set_time(time);
  if (device.imposed_field().depends_on(input::Variable::t))
    set_applied_field(time);
  sources.set_time(time, space, flux_parallel, context.settings.solver);
}

observables::Views Discretisation::views_of(const fem::Field &A,
                                            const coils::CurrentDensity &J) const
{
  return observables::single_view<RealView>(space, media, applied, A, J);
}

} // namespace curlew::physics::vector_potential
