#include "device.h"
#include "films.h"

#include <curlew/input/schema.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

namespace curlew::physics::device {
namespace {

void require_no_time(const Device &device)
{
  const auto require = [&](const auto &formula) {
    if (formula.depends_on(input::Variable::t))
      refuse(formula.location(),
             fmt::format("uses the time t, which a {} problem lacks. Remove it.",
                         device.regime == Regime::steady ? "magnetostatic" : "harmonic"));
  };
  for (const ImpressedCurrent &current : device.impressed)
    require(current.density);
  for (const coils::Coil &coil : device.coils)
    require(coil.drive());
  require(device.imposed_field());
}

/// Splits a name such as "rotor + magnets" into its materials, unless a material has that very
/// name.
Group group_called(const std::string &name, const mesh::MaterialOptions &options,
                   const input::Location &location)
{
  const bool is_material =
      std::ranges::any_of(options.materials, [&](const mesh::Material &material) {
        return input::same_name(material.name, name);
      });
  std::set<int> members;
  for (const std::string &part : is_material ? std::vector{name} : input::split(name, '+'))
    members.insert(mesh::find_material(options, std::string(input::trim(part)), location));
  return {is_material ? options.materials[*members.begin()].name : name,
          {members.begin(), members.end()}};
}

/// The groups that Output/Forces names, each once. An unmeshed magnet has its force anyway.
std::vector<Group> bodies_with_forces(const Device &device, const mesh::MaterialOptions &options)
{
  std::vector<Group> bodies;
  for (const std::string &name : device.forces) {
    if (std::ranges::any_of(device.magnets, [&](const auto &magnet) {
          return input::same_name(magnet.name, name);
        }))
      continue;
    Group body = group_called(name, options, device.forces_location);
    if (std::ranges::count(bodies, body.name, &Group::name) == 0)
      bodies.push_back(std::move(body));
  }
  return bodies;
}

void check_material_of_coil(const coils::Coil &coil, const materials::Material &material,
                            Regime regime)
{
  const bool is_solid = coil.type == coils::Type::solid;
  if (material.is_laminated() && !coil.has_solid_turns())
    refuse(material.normal->location(),
           "makes the material laminated, which a coil cannot be unless it is solid and a stack of "
           "several Turns. Remove the key.");
  if (coil.strand_diameter && (!material.ohms_law.conducts() || !material.ohms_law.is_isotropic() ||
                               material.is_magnetic()))
    refuse(coil.diameter_location,
           "is for strands that conduct and are not magnetic. Give the material the Conductivity "
           "or the Resistivity of the metal as one formula, and no magnetic law.");
  if (!is_solid && material.is_superconductor())
    refuse(coil.location, "is stranded, but its material is a superconductor, whose current finds "
                          "its own way.\nSet Type = solid; or, for a winding of many thin wires, "
                          "remove the Critical current density.");
  if (is_solid && regime != Regime::steady && !material.conducts())
    refuse(coil.location, "is solid, but its material does not conduct. Give that a Conductivity, "
                          "or make the coil stranded.");
}

void complete_motion(Device &device, const driver::Settings &settings)
{
  for (int m = 0; m < device.n_materials(); ++m)
    complete(device.spins[m], device.materials[m], device.has_given_current(m),
             settings.mesh.geometry.section);
  if (device.regime == Regime::steady && device.has_coil_matrix && device.has_rotation())
    refuse(device.coil_matrix_location,
           "asks for inductances, which coils beside a turning conductor do not have.\nSet Problem "
           "= harmonic for their impedances, or remove the key.");
  for (const motion::Magnet &magnet : device.magnets) {
    check(magnet, device.regime);
    for (const mesh::Material &material : settings.mesh.materials.materials)
      if (input::same_name(material.name, magnet.name))
        refuse(magnet.location,
               "has the name of a material, so that their forces could not be told apart.\nRename "
               "it. A magnet that is meshed needs only a Remanence in its material.");
  }
}

} // namespace

Device::Device(const input::Document &document, const driver::Settings &settings, Regime its_regime)
    : regime(its_regime), materials(settings.mesh.materials.materials.size()),
      impressed(materials.size()), spins(materials.size()), coils(coils::named_coils(document)),
      magnets(motion::named_magnets(document)), contacts(sheets::named_contacts(document)),
      sheet_layers(sheets::named_sheet_layers(document))
{
}

void Device::declare(input::Schema &schema, const driver::Settings &settings)
{
  const bool has_time = regime == Regime::transient;
  for (int m = 0; m < n_materials(); ++m) {
    const input::Path path{mesh::materials_section, settings.mesh.materials.materials[m].name};
    schema.add(path, keys_of(materials[m], regime));
    schema.add(path, {key_of(spins[m])});
    schema.add(path, {{"Current density", formulas(impressed[m].density),
                       "An impressed J in A/m^2, which must have no divergence."}});
    if (has_time)
      schema.add(path, {waveform_key("Waveform", impressed[m].waveform, "the Current density")});
  }
  sheets::declare(schema, sheet_layers);
  sheets::declare(schema, contacts);
  coils::declare(schema, coils, regime);
  schema.add({"Circuit"}, {{"Netlist", input::path(netlist_file.path).at(netlist_file.location),
                            "A SPICE file, in which the line Xname first second COIL is a coil."}});
  motion::declare(schema, magnets);
  schema.add({"Boundary"}, keys_of(boundary));
  schema.add({"Output"},
             {{"Forces", input::names(forces).at(forces_location),
               "The materials whose force and torque are reported. A group, as in rotor + magnets, "
               "counts as one body."},
              {"Torque centre",
               input::triple(torque_centre, {.min = std::numeric_limits<double>::lowest(),
                                             .description = "of any sign"}),
               "The point about which torques are reported. The torque about an axis through it is "
               "the component along that axis.",
               {!forces.empty() || !magnets.empty(), "with Output/Forces or Magnets"}}});
  if (has_time) {
    physics::declare(schema, field_data);
    schema.add({"Boundary"}, {waveform_key("Waveform", boundary.waveform,
                                           "the Applied flux density or the Value")});
    schema.add({}, {waveform_key("Source waveform", source_waveform, "the Source")});
  } else
    schema.add({"Output"},
               {{"Coil matrix", input::flag(has_coil_matrix).at(coil_matrix_location),
                 "Reports the inductances of all coils; with a B-H curve, the differential ones. A "
                 "harmonic problem reports their impedances."}});
}

void Device::complete(const driver::Settings &settings)
{
  for (const materials::Material &material : materials)
    check(material, regime);
  coils::complete(coils, settings.mesh.materials);
  for (const coils::Coil &coil : coils)
    check_material_of_coil(coil, materials[coil.material], regime);
  complete_motion(*this, settings);
  complete_films(*this, settings.mesh.materials);
  if (regime != Regime::transient)
    require_no_time(*this);
  if (const auto &applied = boundary.applied_flux_density;
      applied && !field_data.boundary_value.is_zero())
    refuse(applied->location(),
           fmt::format("and {} both give the field on the boundary. Keep one; the flux density is "
                       "mu0 times the value.",
                       field_data.boundary_value.location().key));
  if (has_coil_matrix && coils.empty())
    refuse(coil_matrix_location, "asks for the matrix of the coils, and there is none. Add a "
                                 "subsection Coils/NAME, or remove the key.");

  boundary.natural = field_data.natural;
  boundary.natural_location = field_data.natural_location;
  bodies = bodies_with_forces(*this, settings.mesh.materials);
  has_eddy_currents.resize(materials.size());
  for (int m = 0; m < n_materials(); ++m)
    has_eddy_currents[m] = materials[m].conducts() &&
                           (coil_of(m) == nullptr || coil_of(m)->type == coils::Type::solid);
}

const coils::Coil *Device::coil_of(int material) const
{
  const auto coil = std::ranges::find(coils, material, &coils::Coil::material);
  return coil == coils.end() ? nullptr : &*coil;
}

bool Device::is_winding(int material) const
{
  const coils::Coil *coil = coil_of(material);
  return !impressed[material].density.is_zero() ||
         (coil != nullptr && coil->type == coils::Type::stranded);
}

bool Device::has_given_current(int material) const
{
  return !impressed[material].density.is_zero() || coil_of(material) != nullptr;
}

bool Device::has_rotation() const
{
  return std::ranges::any_of(spins, &motion::Spin::drives_currents);
}

bool Device::has_saturating_iron() const
{
  return std::ranges::any_of(materials, &materials::Material::saturates);
}

bool Device::has_insulators() const
{
  return std::ranges::count(has_eddy_currents, false) > 0;
}

bool Device::has_magnets() const
{
  return !magnets.empty() || std::ranges::any_of(materials, &materials::Material::is_magnet);
}

bool Device::has_impressed_current() const
{
  return std::ranges::any_of(impressed,
                             [](const auto &current) { return !current.density.is_zero(); });
}

bool Device::has_applied_field() const
{
  return boundary.applied_flux_density && !boundary.applied_flux_density->is_zero();
}

const input::VectorExpression &Device::imposed_field() const
{
  return boundary.applied_flux_density ? *boundary.applied_flux_density : field_data.boundary_value;
}

std::vector<int> Device::distinct_materials() const
{
  std::vector<int> found;
  for (int m = 0; m < n_materials(); ++m)
    if (materials[m].is_permeable() || (regime != Regime::steady && has_eddy_currents[m]))
      found.push_back(m);
  return found;
}

} // namespace curlew::physics::device
