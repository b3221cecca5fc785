#include "domain.h"
#include "physics/magnetic/sides.h"
#include "problem.h"

#include <curlew/fem/data.h>
#include <curlew/fem/system.h>

#include <algorithm>

namespace curlew::physics::h_phi {
namespace {

std::vector<eddy_h::Material> joined_materials(const eddy_h::Settings &settings,
                                               const magnetic::Device &device,
                                               const magnetic::Media &magnetic)
{
  std::vector<eddy_h::Material> materials = settings.materials;
  for (int m = 0; m < magnetic.size(); ++m) {
    eddy_h::Material &material = materials[m];
    material.has_eddy_currents = has_eddy_currents(settings, device, m);
    material.is_coil = std::ranges::count(device.coils, m, &coils::Coil::material) > 0;
    material.remanence = magnetic[m].remanence;
    if (const auto &table = magnetic.table(m)) {
      material.curve = &table->curve;
      material.relative_permeability =
          input::Expression(1 / (eddy_h::mu0 * table->curve.at(0).secant));
    }
    if (material.ohmic.conducts())
      continue;
    material.ohmic = {};
    if (!material.has_eddy_currents) {
      material.ohmic.resistivity = input::Expression(0.0);
      material.is_passive = material.curve == nullptr;
    }
  }
  return materials;
}

magnetic::Device with_superconductors(magnetic::Device device, const eddy_h::Settings &settings)
{
  for (std::size_t m = 0; m < device.materials.size(); ++m)
    device.materials[m].is_superconductor =
        settings.materials[m].critical_current_density.has_value();
  return device;
}

magnetic::Surroundings surroundings_in(const eddy_h::Settings &settings,
                                       const driver::Context &context)
{
  magnetic::Surroundings surroundings =
      magnetic::surroundings_of(settings.applied_flux_density, true, context.settings.time);
  surroundings.has_boundary_data = !settings.boundary_value.is_zero() || !settings.source.is_zero();
  return surroundings;
}

} // namespace

Domain::Domain(eddy_h::Settings field_data, magnetic::Device device_data, const mesh::Mesh &mesh,
               const driver::Context &run)
    : context(run), settings(std::move(field_data)),
      device(with_superconductors(std::move(device_data), settings)), magnetic(mesh.comm, device),
      media(joined_materials(settings, device, magnetic)),
      flux_parallel(
          flux_parallel_faces(mesh, device, surroundings_in(settings, context), context.log)),
      has_flux_parallel_faces(
          parallel::any(mesh.comm, !std::ranges::all_of(flux_parallel, &mesh::EntitySet::empty))),
      space(fem::make_space(mesh, context.settings.space,
                            magnetic::flux_normal_faces(mesh, flux_parallel)))
{
  bodies = make_bodies(device, magnetic, space);
  log_tables(magnetic, mesh, context.log);
}

std::vector<bool> Domain::cells_where(const std::function<bool(int material)> &test) const
{
  std::vector<bool> passes, marks;
  for (int m = 0; m < media.size(); ++m)
    passes.push_back(test(m));
  for (const int material : space.mesh().materials)
    marks.push_back(passes[material]);
  return marks;
}

std::vector<bool> Domain::insulating_cells() const
{
  return cells_where([&](int m) { return !media[m].has_eddy_currents; });
}

bool Domain::is_source(int material) const
{
  return !magnetic[material].current_density.is_zero() ||
         std::ranges::any_of(device.coils, [=](const coils::Coil &coil) {
           return coil.material == material && coil.type == coils::Type::stranded;
         });
}

bddc::SubdomainVectors load_of(const fem::Space &space, const fem::VectorFunction &f)
{
  std::vector<Vector3> samples;
  return fem::assemble_load(space, [&](const fem::CellValues &values, std::span<double> integrals) {
    samples.resize(values.n_points());
    std::ranges::transform(values.points(), samples.begin(), std::cref(f));
    values.integrate_values(samples, integrals);
  });
}

} // namespace curlew::physics::h_phi
