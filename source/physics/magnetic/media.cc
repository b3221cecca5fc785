#include "media.h"

#include <curlew/fem/data.h>
#include <curlew/input/file.h>
#include <curlew/materials/remanence.h>

#include <algorithm>

namespace curlew::physics::magnetic {
namespace {

/// Empty for an insulator, which as a coil is a winding of unknown wire.
coils::Conductivity conductivity_of(const OhmsLaw &law)
{
  if (law.resistivity)
    return [rho = *law.resistivity](int, const Point &point) { return 1 / rho(point); };
  if (law.conducts())
    return [sigma = *law.conductivity](int, const Point &point) { return sigma(point); };
  return {};
}

} // namespace

Media::Media(MPI_Comm comm, const Device &device)
    : formulas(device.materials), tables(formulas.size())
{
  for (int m = 0; m < size(); ++m) {
    eddying.push_back(device.has_eddy_currents(m));
    const Material &given = formulas[m];
    if (given.bh_file.empty())
      continue;
    tables[m] = materials::read_bh_curve(input::read_table(comm, given.bh_file, given.bh_location));
    input::Location location = given.bh_location;
    location.key += " = " + given.bh_file;
    materials::check_remanence(given.remanence, tables[m]->curve, location);
  }
}

bool Media::is_linear() const
{
  return std::ranges::none_of(tables, [](const auto &table) { return table.has_value(); });
}

bool Media::is_magnetic(int material) const
{
  const input::Expression &permeability = formulas[material].relative_permeability;
  return tables[material] || !formulas[material].remanence.is_zero() ||
         !permeability.is_constant() || permeability({}) != 1;
}

MagneticLaw Media::law(int material, const Point &point) const
{
  const Material &given = formulas[material];
  MagneticLaw law;
  if (const auto &table = tables[material])
    law.curve = &table->curve;
  else
    law.reluctivity =
        1 / (mu0 * fem::evaluate(given.relative_permeability, input::Sign::positive, point));
  if (!given.remanence.is_zero())
    law.remanence = materials::remanence_at(given.remanence, law.curve, point);
  return law;
}

double Media::conductivity(int material, const Point &point) const
{
  const OhmsLaw &law = formulas[material].ohms_law;
  if (law.resistivity)
    return 1 / fem::evaluate(*law.resistivity, input::Sign::positive, point);
  return law.conducts() ? fem::evaluate(*law.conductivity, input::Sign::positive, point) : 0;
}

std::vector<coils::Medium> Media::for_sources(bool with_eddy_currents) const
{
  std::vector<coils::Medium> media;
  media.reserve(formulas.size());
  for (int m = 0; m < size(); ++m)
    media.push_back({conductivity_of(formulas[m].ohms_law), formulas[m].current_density,
                     with_eddy_currents && eddying[m]});
  return media;
}

void log_tables(const Media &media, const mesh::Mesh &mesh, results::Log &log)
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

} // namespace curlew::physics::magnetic
