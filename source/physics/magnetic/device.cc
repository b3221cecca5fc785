#include "device.h"

#include <curlew/input/schema.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::magnetic {
namespace {

std::vector<input::Key> material_keys(Material &material, bool is_linear)
{
  std::vector<input::Key> keys = keys_of(material.ohms_law);
  keys.insert(
      keys.end(),
      {{"Relative permeability", formula(material.relative_permeability, input::Sign::positive),
        "mu / mu0."},
       {.name = "BH curve",
        .binding = input::path(material.bh_file).at(material.bh_location),
        .meaning = "A table of B and H for iron that saturates, in place of Relative permeability.",
        .is_refused = is_linear},
       {.name = "Remanence",
        .binding = formulas(material.remanence),
        .meaning = "Br in tesla, which makes the material a permanent magnet with B = mu H + Br.",
        .is_refused = is_linear},
       {"Current density", formulas(material.current_density),
        "An impressed J in A/m^2, which must have no divergence."}});
  return keys;
}

void check_material(const Material &material)
{
  check(material.ohms_law);
  if (material.remanence.depends_on(input::Variable::t))
    refuse(material.remanence.location(), "uses the time t, but a magnet is permanent. Remove it.");
  const input::Expression &permeability = material.relative_permeability;
  if (!material.bh_file.empty() && !(permeability.is_constant() && permeability({}) == 1))
    refuse(material.bh_location,
           fmt::format("and {} both give the material's permeability. Keep one.",
                       permeability.location().key));
}

} // namespace

Device::Device(const input::Document &document, const driver::Settings &settings)
    : materials(settings.mesh.materials.materials.size()), coils(coils::named_coils(document))
{
}

void Device::declare(input::Schema &schema, const driver::Settings &settings, Laws laws)
{
  for (std::size_t m = 0; m < materials.size(); ++m)
    schema.add({mesh::materials_section, settings.mesh.materials.materials[m].name},
               material_keys(materials[m], laws == Laws::linear));
  coils::declare(schema, coils);
  schema.add({"Boundary"}, keys_of(boundary));
  schema.add({"Output"},
             {{"Forces", input::names(forces).at(forces_location),
               "The materials whose force, and torque about the origin, are reported."}});
}

void Device::complete(const driver::Settings &settings)
{
  std::ranges::for_each(materials, check_material);
  coils::complete(coils, settings.mesh.materials);
  for (const std::string &name : forces) {
    const int body = mesh::find_material(settings.mesh.materials, name, forces_location);
    if (std::ranges::count(bodies, body) == 0)
      bodies.push_back(body);
  }
}

void Device::require_no_time(std::string_view kind) const
{
  const auto require = [&](const auto &formula) {
    if (formula.depends_on(input::Variable::t))
      refuse(formula.location(),
             fmt::format("uses the time t, which a {} problem lacks. Remove it.", kind));
  };
  for (const Material &material : materials)
    require(material.current_density);
  for (const coils::Coil &coil : coils)
    require(coil.drive());
  if (boundary.applied_flux_density)
    require(*boundary.applied_flux_density);
}

bool Device::has_eddy_currents(int material) const
{
  return materials[material].conducts() &&
         std::ranges::none_of(coils, [=](const coils::Coil &coil) {
           return coil.material == material && coil.type == coils::Type::stranded;
         });
}

std::vector<int> Device::materials_with_eddy_currents() const
{
  std::vector<int> found;
  for (int m = 0; m < std::ssize(materials); ++m)
    if (has_eddy_currents(m))
      found.push_back(m);
  return found;
}

bool Device::has_given_current(int material) const
{
  return !materials[material].current_density.is_zero() ||
         std::ranges::count(coils, material, &coils::Coil::material) > 0;
}

bool Device::is_magnetic(int material) const
{
  return is_permeable(material) || !materials[material].remanence.is_zero() ||
         materials[material].relative_permeability({}) != 1;
}

bool Device::is_permeable(int material) const
{
  const input::Expression &permeability = materials[material].relative_permeability;
  return !materials[material].bh_file.empty() || !permeability.is_constant() ||
         std::max(permeability({}), 1 / permeability({})) >= 2;
}

std::vector<int> Device::distinct_materials(bool with_eddy_currents) const
{
  std::vector<int> found;
  for (int m = 0; m < std::ssize(materials); ++m)
    if (is_permeable(m) || (with_eddy_currents && has_eddy_currents(m)))
      found.push_back(m);
  return found;
}

bool Device::has_rough_coefficients() const
{
  return std::ranges::any_of(materials, [](const Material &material) {
    return !material.relative_permeability.is_constant();
  });
}

void CoilMatrix::declare(input::Schema &schema)
{
  schema.add({"Output"},
             {{"Coil matrix", input::flag(is_wanted).at(location),
               "Reports the inductances of all coils; with a B-H curve, the differential ones. A "
               "harmonic problem reports their impedances."}});
}

void CoilMatrix::complete(Device &device) const
{
  device.drives_each_coil = is_wanted;
  if (is_wanted && device.coils.empty())
    refuse(location, "asks for the matrix of the coils, and there is none. Add a subsection "
                     "Coils/NAME, or remove the key.");
}

} // namespace curlew::physics::magnetic
