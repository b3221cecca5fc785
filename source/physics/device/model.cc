#include "doubtful_walls.h"
#include "drives.h"
#include "laminations.h"
#include "magnets.h"
#include "model.h"
#include "physics/common/source_checks.h"
#include "physics/motion/revolution.h"
#include "section.h"
#include "sides.h"
#include "windings.h"

#include <curlew/fem/data.h>

namespace curlew::physics::device {
namespace {

Device settled(Device device, const mesh::Mesh &mesh, const driver::Context &context)
{
  refuse_doubtful_walls(mesh, device.boundary);
  if (device.boundary.unnamed == Condition::automatic && context.resumed &&
      context.resumed->has_flux_normal_walls)
    device.boundary.unnamed = Condition::flux_normal;
  apply_waveforms(device, mesh.comm, context.settings.time.end, context.log);
  device.netlist = read_netlist(mesh.comm, device.netlist_file, device.coils, device.regime,
                                context.settings.time.end, context.log);
  connect_coils(device.netlist, device.coils, device.regime);
  require_fit_for_section(device, mesh, context.settings.time);
  settle_laminations(device, mesh, context.log);
  settle_windings(device, mesh, context);
  return device;
}

void log_tables(const materials::Media &media, const mesh::Mesh &mesh, results::Log &log)
{
  for (int m = 0; m < media.size(); ++m)
    if (const auto &table = media.table(m)) {
      const auto points = table->curve.points();
      const auto [B, H] = points.back();
      if (const double Br = table->curve.remanence(); Br > 0)
        log.info("Demagnetisation curve of {}: {} points from {:.4g} T down to {:.4g} T at {:.4g} "
                 "A/m; {}",
                 mesh.material_names[m], points.size(), Br, Br - B, -H, table->description);
      else
        log.info("B-H curve of {}: {} points up to {:.4g} T and {:.4g} A/m; {}",
                 mesh.material_names[m], points.size(), B, H, table->description);
    }
}

} // namespace

Model::Model(Device as_read, const mesh::Mesh &its_mesh, const driver::Context &run)
    : mesh(its_mesh), context(run), device(settled(std::move(as_read), mesh, context)),
      media(mesh.comm, device.materials),
      magnets(device.magnets, mesh, answers_to_magnets(device), context.settings.time.end),
      sides(settle_sides(mesh, device, context.settings.time, context.log))
{
  log_tables(media, mesh, context.log);
  log_shorted_conductors(device, mesh, context.log);
  require_symmetric_magnets(*this);
  motion::require_bodies_of_revolution(mesh, media, device.spins);
  for (int m = 0; m < media.size(); ++m)
    if (device.spins[m].turns() && !device.turns(m))
      context.log.info("The rotation of {} changes nothing, as {}.", mesh.material_names[m],
                       media[m].conducts()
                           ? "a field that is symmetric about the axis drives no currents in it"
                           : "it does not conduct");
}

std::vector<bool> Model::cells_where(const std::function<bool(int material)> &test) const
{
  std::vector<bool> passes(media.size()), marks;
  for (int m = 0; m < media.size(); ++m)
    passes[m] = test(m);
  marks.reserve(mesh.materials.size());
  for (const int material : mesh.materials)
    marks.push_back(passes[material]);
  return marks;
}

std::vector<coils::Medium> Model::media_for_sources(bool with_eddy_currents) const
{
  std::vector<coils::Medium> all;
  for (int m = 0; m < media.size(); ++m) {
    all.push_back({.current_density = device.impressed[m].density,
                   .has_eddy_currents = with_eddy_currents && device.has_eddy_currents[m],
                   .varies = media[m].conduction_varies()});
    if (const auto &normal = media[m].normal)
      all.back().normal = fem::vector_function(*normal);
    if (media[m].ohms_law.conducts())
      all.back().conductivity = [this, m](const fem::CellValues &values, int q) {
        materials::Conductivity sigma = media.conductivity(m, media.site(values, q));
        sigma.barred = {};
        return sigma;
      };
  }
  return all;
}

void Model::warn_of_missed_currents(const fem::Space &space) const
{
  for (int m = 0; m < media.size(); ++m)
    warn_if_missed(space, device.impressed[m].density,
                   {.material = m, .time = {0, context.settings.time.end}}, context.log);
}

} // namespace curlew::physics::device
