#include "contacts.h"
#include "physics/common/subsections.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::sheets {
namespace {

using input::Sign, input::Variable, materials::Material;

constexpr const char *contacts_section = "Contacts";

/// The greatest conductivity of a film along itself, in S/m. Between superconductors it thus
/// conducts as a common metal does.
constexpr double beside_superconductors = 1e7;

std::vector<input::Key> contact_keys(Contact &contact)
{
  const auto resistance = [](input::Expression &value) {
    return formula(value, Sign::non_negative, {Variable::T});
  };
  return {{"Between", input::names(contact.between).at(contact.between_location),
           "Two materials, on whose common faces the contact lies. Without them, the subsection is "
           "named after a physical surface."},
          {"Resistance", input::or_absent(contact.resistance, "insulating", resistance),
           "In ohm m^2. The loss in it is reported under the name of the contact."},
          {"Thermal conductance", formula(contact.conductance, Sign::positive, {Variable::T}),
           "In W/(m^2 K). Without one, heat passes freely."}};
}

/// The least conductivity of the bodies at the centres of the contact's cells, and at the initial
/// temperature. Collective.
double least_conductivity(std::span<const Material *const> bodies, const mesh::Mesh &mesh,
                          int index)
{
  double least = beside_superconductors;
  parallel::collectively(mesh.comm, [&] {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (const Material *body : bodies)
        if (mesh.materials[cell] == index && body->ohms_law.conducts() &&
            !body->is_superconductor()) {
          materials::Site site(mesh.centre(cell));
          site.T = body->initial_temperature ? (*body->initial_temperature)(site.point) : site.T;
          site.normal = {0, 0, 1};
          least = std::min(least, body->ohms_law.at(site).greatest());
        }
  });
  return parallel::min(mesh.comm, least);
}

/// Gives a film between iron and iron the law of that iron, since vacuum would be an air gap.
void give_permeability(Material &film, std::span<const Material *const> bodies)
{
  const auto is_iron = [](const Material *body) {
    return body->is_permeable() && !body->is_magnet();
  };
  if (!std::ranges::all_of(bodies, is_iron))
    return;
  film.relative_permeability = bodies.front()->relative_permeability;
  film.magnetisation_factor = bodies.front()->magnetisation_factor;
  film.bh_file = bodies.front()->bh_file;
  film.bh_location = bodies.front()->bh_location;
}

void give_temperature(Material &film, const Contact &contact, double thickness,
                      std::span<const Material *const> bodies)
{
  const auto warm = std::ranges::find_if(bodies, &Material::has_temperature);
  if (warm == bodies.end())
    return;
  film.thermal = (*warm)->thermal;
  film.thermal.source = input::Expression();
  if (const auto &conductance = contact.conductance)
    film.thermal.conductivity.emplace(fmt::format("{} * ({})", thickness, conductance->text()),
                                      std::vector{Variable::T}, conductance->location());
}

} // namespace

std::vector<Contact> named_contacts(const input::Document &document)
{
  return named_parts<Contact>(document, contacts_section);
}

void declare(input::Schema &schema, std::vector<Contact> &contacts)
{
  declare_parts(schema, contacts_section, contacts, contact_keys);
}

void complete(Contact &contact, const mesh::MaterialOptions &names,
              std::span<const Material> materials)
{
  for (const mesh::Material &material : names.materials)
    if (input::same_name(material.name, contact.name))
      refuse(contact.location,
             "has the name of a material, so that their losses could not be told apart. Rename one "
             "of them.");
  if (const auto &R = contact.resistance;
      R && R->depends_on(Variable::T) && !materials.front().initial_temperature)
    refuse(R->location(),
           "uses the temperature T, but there is none. Set Heat/Initial temperature, in kelvin.");

  contact.materials.resize(contact.between.size());
  std::ranges::transform(contact.between, contact.materials.begin(), [&](const std::string &name) {
    return mesh::find_material(names, name, contact.between_location);
  });
  if (contact.materials.empty())
    return;
  if (contact.materials.size() != 2 || contact.materials[0] == contact.materials[1])
    refuse(contact.between_location,
           "must name two different materials. For a contact within one material, remove the key "
           "and name the subsection after a physical surface.");
  for (const int m : contact.materials)
    if (materials[m].is_sheet())
      refuse(
          contact.between_location,
          fmt::format("names the sheet {}, but a contact lies between two bodies.\nMesh a layer "
                      "of solder between the sheet and the body, with the resistivity that gives "
                      "it this resistance.",
                      input::cite(names.materials[m].name)));
}

Material material_of(const Contact &contact, const mesh::Joint &joint,
                     std::span<const Material> bodies, const std::vector<bool> &is_solid,
                     const mesh::Mesh &mesh, int index)
{
  Material film;
  film.initial_temperature = bodies.front().initial_temperature;
  if (joint.neighbours.empty())
    return film;

  std::vector<const Material *> beside;
  bool passes_current = false;
  for (const auto &[a, b] : joint.neighbours) {
    beside.insert(beside.end(), {&bodies[a], &bodies[b]});
    passes_current = passes_current || (is_solid[a] && is_solid[b]);
  }
  if (contact.resistance && passes_current) {
    film.ohms_law.conductivity.emplace(input::to_text(least_conductivity(beside, mesh, index)),
                                       std::vector<Variable>(), contact.location);
    film.contact = {*contact.resistance, joint.thickness};
  }
  give_permeability(film, beside);
  give_temperature(film, contact, joint.thickness, beside);
  return film;
}

} // namespace curlew::physics::sheets
