#include "coatings.h"
#include "layering.h"
#include "wall_set.h"

#include <curlew/input/text.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/symmetry.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::physics::fitting {
namespace {

using Kind = mesh::Coating::Kind;

/// The thickness of a contact's films, as a share of the size of the cells beside them. They
/// lengthen the device by this much.
constexpr double thickness_of_contact = 1e-3;

/// The greatest ratio of a sheet's thickness to its extent, and of a skin's depth to the width of
/// its body. The error of either model is about that ratio.
constexpr double thickest_film = 0.05;

/// The geometric mean of the least sizes of the cells at these faces.
double typical_size(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  std::array<double, 2> sums{}; // of the logarithms, and of 1
  for_each_face(mesh, faces, [&](int cell, int face) {
    const mesh::FlatFace flat(mesh, cell, face);
    sums[0] += std::log(std::min(flat.width, flat.thickness));
    ++sums[1];
  });
  parallel::reduce<double>(mesh.comm, sums, MPI_SUM);
  return rounded(std::exp(sums[0] / sums[1]));
}

/// The volume follows from the faces by Gauss's theorem. In a section it has the same arbitrary
/// depth as the areas of the faces.
double volume_of_material(const mesh::Mesh &mesh, int material)
{
  double volume = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; mesh.materials[cell] == material && face < mesh.reference(cell).n_faces();
         ++face) {
      const mesh::FlatFace flat(mesh, cell, face);
      volume += flat.area * dot(flat.normal, flat.centre - mesh.centre(cell)) / 3;
    }
  return parallel::sum(mesh.comm, volume);
}

/// The surfaces that a subsection is named after.
std::vector<int> surfaces_of(const mesh::Mesh &mesh, const std::string &name,
                             const input::Location &location)
{
  std::vector<int> surfaces = find_surfaces(mesh, {&name, 1}, location, location.key);
  for (const int surface : surfaces)
    if (mesh.surfaces[surface].has_loose_faces)
      refuse(
          location,
          fmt::format("lies on {}, whose elements are not all faces of the cells around it.\nMake "
                      "it a part of their mesh: in Gmsh, pass it to BooleanFragments together "
                      "with the {}, or embed it by {}.",
                      input::cite(name), mesh.kinds.is_section() ? "surfaces" : "volumes",
                      mesh.kinds.is_section() ? "Curve{...} In Surface{...}"
                                              : "Surface{...} In Volume{...}"));
  return surfaces;
}

/// The faces of these surfaces, with their periodic images.
mesh::EntitySets faces_and_images(const mesh::Mesh &mesh, std::span<const int> surfaces)
{
  mesh::EntitySets faces = faces_on(mesh, surfaces);
  return mesh.periodicity.empty() ? faces : closure(mesh, std::move(faces));
}

} // namespace

mesh::EntitySets faces_of_sheet(const device::Device &device, int material, const mesh::Mesh &bare)
{
  return faces_and_images(bare, surfaces_of(bare, bare.material_names[material],
                                            device.materials[material].sheet_location));
}

bool has_films(const device::Device &device)
{
  return !device.contacts.empty() ||
         std::ranges::any_of(device.materials, [](const materials::Material &material) {
           return material.is_sheet() || material.has_surface_impedance;
         });
}

Coatings::Coatings(const device::Device &the_device, mesh::Mesh &the_bare,
                   const driver::Context &the_context)
    : device(the_device), bare(the_bare), context(the_context)
{
  const driver::AdaptationOptions &adaptation = context.settings.adaptation;
  if (has_films(device) && device.regime != device::Regime::transient && adaptation.is_on())
    refuse(adaptation.cycles_location,
           "cannot refine a mesh with sheets, contacts or a surface impedance.\nSet Accuracy "
           "instead, or grade the mesh in Gmsh.");
  if (has_films(device) && parallel::any(bare.comm, !bare.hanging_cells.empty()))
    refuse(context.settings.mesh.geometry.local_refinements.location(),
           "makes hanging nodes in hexahedra, among which there can be no sheets, contacts or "
           "surface impedances.\nRemove the key, and grade the mesh instead.");
  for (int m = 0; m < device.n_materials(); ++m)
    if (device.materials[m].is_sheet())
      add_sheet(m);
  for (const sheets::Contact &contact : device.contacts)
    add_contact(contact);
}

void Coatings::add_sheet(int material)
{
  const materials::Material &sheet = device.materials[material];
  const input::Location &location = sheet.sheet_location;
  const std::vector<int> surfaces = surfaces_of(bare, bare.material_names[material], location);
  const mesh::EntitySets faces = faces_on(bare, surfaces), walls = mesh::walls(bare);
  bool has_face = false, lies_on_wall = false;
  for_each_face(bare, faces, [&](int cell, int face) {
    has_face = true;
    lies_on_wall = lies_on_wall || (walls[cell].has_face(face) && mirror_of(bare, cell, face) < 0);
  });
  if (!parallel::any(bare.comm, has_face))
    refuse(location, "is for a surface that has no elements. Mesh it, or remove the material.");
  if (parallel::any(bare.comm, lies_on_wall))
    refuse(location, "makes a sheet on the outer boundary, where it has only one side.\nIf that is "
                     "a plane of symmetry, name it in Boundary/Mirrors. Else put air behind it.");
  const double thickness = sheet.sheet_thickness.value();
  if (const double extent = extent_of_faces(bare, faces); thickness > thickest_film * extent)
    refuse(location,
           fmt::format("is {:.3g} m, which is not thin for a surface that measures {:.3g} "
                       "m.\nGive it in metres, or mesh the material as a body.",
                       thickness, extent));

  std::vector<bool> joins(device.n_materials());
  for (int m = 0; m < device.n_materials(); ++m)
    joins[m] = (device.has_eddy_currents[material] && device.has_eddy_currents[m]) ||
               (sheet.is_permeable() && device.materials[m].is_permeable()) ||
               (sheet.has_temperature() && device.materials[m].has_temperature());
  const int count =
      device.has_eddy_currents[material] ? context.settings.mesh.geometry.layers.value_or(0) : 0;
  // A superconductor gets one film where it can, since two take twice the steps of Newton's method.
  // A sheet with a temperature needs both, as each side may be cooled.
  const bool may_be_single = sheet.is_superconductor() && count == 0 && !sheet.has_temperature();
  all.push_back({Kind::sheet,
                 {material, std::max(1, count), thickness / 2, thickness / 2},
                 [surfaces](const mesh::Mesh &mesh) { return faces_and_images(mesh, surfaces); },
                 surfaces,
                 std::move(joins),
                 location,
                 may_be_single});
}

void Coatings::add_contact(const sheets::Contact &contact)
{
  const int material = static_cast<int>(bare.material_names.size());
  bare.material_names.push_back(contact.name);
  bare.cells_per_material.push_back(0);
  mesh::Joint &joint = bare.additions.joints.emplace_back();

  const auto both_conduct = [&bodies = device](int a, int b) {
    return bodies.has_eddy_currents[a] && bodies.has_eddy_currents[b];
  };
  const auto both_are_warm = [&bodies = device](int a, int b) {
    return bodies.materials[a].has_temperature() && bodies.materials[b].has_temperature();
  };
  const std::vector<int> surfaces = contact.between.empty()
                                        ? surfaces_of(bare, contact.name, contact.location)
                                        : std::vector<int>();
  const auto faces_where = [&contact, surfaces](const mesh::Mesh &mesh, const auto &test) {
    return faces_between(
        mesh, surfaces.empty() ? material_interfaces(mesh) : faces_and_images(mesh, surfaces),
        [&](int a, int b) {
          return (!surfaces.empty() || contact.materials == std::vector{a, b}) && test(a, b);
        });
  };

  const auto pairs = materials_beside(bare, faces_where(bare, [](int, int) { return true; }));
  const auto has_pair = [&](const auto &test) {
    return std::ranges::any_of(pairs, [&](const auto &pair) { return test(pair[0], pair[1]); });
  };
  if (pairs.empty())
    refuse(contact.location,
           surfaces.empty() ? "lies between materials that have no face in common. Check Between, "
                              "and that the mesh joins their volumes."
                            : "has no face inside the mesh. Name a surface between two bodies.");
  if (contact.resists() && !has_pair(both_conduct))
    refuse(contact.location,
           "has a Resistance, but lies between no two solid conductors. Give both materials a "
           "Conductivity, or remove the key.");
  if (contact.conductance && !has_pair(both_are_warm))
    refuse(contact.conductance->location(), "needs a Thermal conductivity on both sides of the "
                                            "contact. Give those, or remove the key.");
  if (has_pair([&](int a, int b) { return device.turns(a) || device.turns(b); }))
    refuse(contact.location, "touches a conductor that turns, which can have no contact. Mesh the "
                             "layer between the two.");
  if (!contact.resists() && !contact.conductance)
    return;

  const auto faces = [=, &contact](const mesh::Mesh &mesh) {
    return faces_where(mesh, [&](int a, int b) {
      return (contact.resists() && both_conduct(a, b)) ||
             (contact.conductance && both_are_warm(a, b));
    });
  };
  const mesh::EntitySets parted = faces(bare);
  joint = {thickness_of_contact * typical_size(bare, parted), materials_beside(bare, parted)};
  all.push_back({Kind::contact,
                 {material, 1, joint.thickness / 2, joint.thickness / 2},
                 faces,
                 {},
                 {},
                 contact.location});
}

void Coatings::add_skin(const Penetration &body, const mesh::Mesh &drafted,
                        const mesh::EntitySets &exposed, int order)
{
  const input::Location &location = device.materials[body.material].skin_location;
  if (body.cells.area == 0)
    refuse(location, "is for a body that has no surface in the mesh. Put air around it.");
  // This is the thickness of a plate, the radius of a wire, and two thirds of that of a ball.
  const double width = 2 * volume_of_material(drafted, body.material) / body.cells.area;
  if (!(body.greatest <= thickest_film * width))
    refuse(location,
           fmt::format("needs a skin that is far thinner than the body. At the lowest frequency it "
                       "is {:.2g} m deep, and may be at most {:.2g} m.\nSet Skin = meshed for that "
                       "frequency.",
                       body.greatest, thickest_film * width));

  const auto faces = [&bodies = device.materials, material = body.material,
                      walls = WallSet(drafted, exposed)](const mesh::Mesh &mesh) {
    mesh::EntitySets found =
        faces_between(mesh, material_interfaces(mesh), [&](int own, int other) {
          return own == material && !bodies[other].has_surface_impedance;
        });
    const mesh::EntitySets on_walls = walls.find_in(mesh);
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      found[cell].bits =
          mesh.materials[cell] == material ? found[cell].bits | on_walls[cell].bits : 0;
    return found;
  };
  all.push_back({Kind::skin, layers_of_impedance(body, order), faces, {}, {}, location});
}

const mesh::Mesh &Coatings::coated()
{
  if (all.empty())
    return bare;
  if (!draft || drafted_from != bare.fingerprint) {
    draft.reset();
    draft = add_films(bare, context.settings.mesh, all);
    drafted_from = bare.fingerprint;
  }
  return *draft;
}

mesh::EntitySets Coatings::walls_on_bare(const mesh::EntitySets &faces)
{
  return all.empty() ? faces : WallSet(coated(), faces).find_in(bare);
}

bool Coatings::need_depths() const
{
  for (int m = 0; m < device.n_materials(); ++m) {
    const materials::Material &material = device.materials[m];
    if (material.has_surface_impedance ||
        (material.is_sheet() && device.has_eddy_currents[m] && !material.is_superconductor() &&
         context.settings.mesh.geometry.layers != 0))
      return true;
  }
  return false;
}

void Coatings::grade(const device::Model &model, std::span<const double> frequencies, int order)
{
  const std::optional<int> &count = context.settings.mesh.geometry.layers;
  const mesh::EntitySets exposed = exposed_faces(model);
  for (const Penetration &body : find_penetrations(model, exposed, frequencies)) {
    const materials::Material &material = model.device.materials[body.material];
    if (material.has_surface_impedance) {
      add_skin(body, model.mesh, exposed, order);
      drafted_from.reset();
    }
    if (!material.is_sheet() || body.is_front || count == 0)
      continue;
    mesh::Layering &layers =
        std::ranges::find(all, body.material, [](const mesh::Coating &coating) {
          return coating.layers.material;
        })->layers;
    if (context.resumed) {
      const std::vector<mesh::Layering> &kept = context.resumed->additions.layers;
      if (const auto own = std::ranges::find(kept, body.material, &mesh::Layering::material);
          own != kept.end() && own->count == count.value_or(own->count))
        layers = {body.material, own->count, own->first, layers.total};
    } else
      layers = layers_in_sheet(body, layers.total, order, count);
    if (layers.count > 1)
      drafted_from.reset();
  }
}

void Coatings::finish()
{
  if (all.empty())
    return;
  coated();
  const std::vector<GlobalIndex> before = bare.cells_per_material;
  draft->partition_seconds += bare.partition_seconds;
  bare = *std::exchange(draft, {});

  const bool is_brief = all.size() > coils::most_coils_in_log;
  if (is_brief)
    context.log.info("Sheets, contacts and skins: {}, in films of {:.2g} m or more", all.size(),
                     bare.additions.thinnest_film);
  for (const mesh::Coating &coating : all) {
    const auto &[material, count, first, total] = coating.layers;
    const std::string &name = bare.material_names[material];
    const GlobalIndex cells = bare.cells_per_material[material] - before[material];
    if (coating.kind == Kind::sheet && count > 1)
      bare.additions.layers.push_back(coating.layers);
    if (is_brief)
      continue;
    if (coating.kind == Kind::sheet)
      context.log.info("Sheet {}: {:.3g} m thick, in {} cells", name, 2 * total, cells);
    else if (coating.kind == Kind::contact)
      context.log.info("Contact {}: {} cells", name, cells);
    else
      context.log.info("Surface impedance of {}: {} cells, {} deep, stand for its skin", name,
                       cells, count);
  }
}

} // namespace curlew::physics::fitting
