#include "surfaces.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace curlew::physics::thermal {
namespace {

constexpr double stefan_boltzmann = 5.670374419e-8; ///< W/(m^2 K^4)

/// The faces that a subsection means, which may be marked in any cells.
struct NamedFaces {
  mesh::EntitySets faces;
  bool is_material = false;
};

/// The faces between a material that has a temperature and the materials that have none. If the
/// named material has none, they are its faces on those that have one.
mesh::EntitySets faces_of_material(const mesh::Mesh &mesh, int named,
                                   std::span<const materials::Material> materials)
{
  const bool is_warm = materials[named].has_temperature();
  mesh::EntitySets cold(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const int m = mesh.materials[cell]; is_warm ? !materials[m].has_temperature() : m == named)
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        cold[cell].add_face(face);
  mesh::EntitySets faces = mesh::closure(mesh, std::move(cold));
  for (int cell = 0; is_warm && cell < mesh.n_cells(); ++cell)
    if (mesh.materials[cell] != named)
      faces[cell] = {};
  return faces;
}

NamedFaces faces_named(const mesh::Mesh &mesh, const Surface &surface,
                       std::span<const materials::Material> materials)
{
  const auto is_named = [&](const std::string &name) {
    return input::same_name(name, surface.name);
  };
  const auto material = std::ranges::find_if(mesh.material_names, is_named);
  if (material != mesh.material_names.end() &&
      std::ranges::none_of(mesh.surfaces, is_named, &mesh::PhysicalGroup::name))
    return {faces_of_material(mesh, static_cast<int>(material - mesh.material_names.begin()),
                              materials),
            true};

  std::vector<int> found;
  try {
    found = mesh::find_surfaces(mesh, {&surface.name, 1}, surface.location, surface.location.key);
  } catch (const InputError &error) {
    throw InputError(fmt::format("{}\nIt may also name a material: {}.", error.what(),
                                 input::join(mesh.material_names, ", ")));
  }
  mesh::require_no_periodic_face(mesh, found, surface.location, surface.location.key);
  return {mesh::faces_on(mesh, found)};
}

/// Whether only the exterior has these faces.
bool lies_beyond_open_space(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  bool is_within = false;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    is_within = is_within || (!faces[cell].empty() && !mesh.is_exterior(cell));
  return mesh.additions.has_exterior && !parallel::any(mesh.comm, is_within);
}

} // namespace

std::vector<Face> find_faces(const mesh::Mesh &mesh, const Options &options,
                             std::span<const materials::Material> materials,
                             const std::vector<bool> &is_warm)
{
  std::map<std::array<int, 2>, int> owners; // by cell and face
  std::vector<bool> is_material;
  is_material.reserve(options.surfaces.size());
  for (int s = 0; const Surface &surface : options.surfaces) {
    const NamedFaces named = faces_named(mesh, surface, materials);
    is_material.push_back(named.is_material);
    bool has_face = false;
    int rival = -1;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; is_warm[cell] && face < mesh.reference(cell).n_faces(); ++face) {
        if (!named.faces[cell].has_face(face) || is_on_axis(mesh, cell, face))
          continue;
        has_face = true;
        int &owner = owners.try_emplace({cell, face}, s).first->second;
        if (owner != s && is_material[owner] == named.is_material)
          rival = std::max(rival, owner);
        else if (!named.is_material)
          owner = s;
      }
    if (!parallel::any(mesh.comm, has_face) && !named.is_material &&
        lies_beyond_open_space(mesh, named.faces))
      refuse(
          surface.location,
          "names a wall that open space has moved far out, where there is no temperature.\nTo "
          "keep the wall in its place, name it in Boundary/Flux parallel or Flux normal, and not "
          "in Boundary/Open. To cool a body at its own surface, name its material.");
    if (!parallel::any(mesh.comm, has_face))
      refuse(surface.location,
             named.is_material
                 ? "names a material, but it has no face between cells with a Thermal conductivity "
                   "and cells without one. For the outer boundary, name a surface of the mesh."
                 : "has no face on a material with a Thermal conductivity. Name another surface, "
                   "or give the material there one.");
    if (rival = parallel::max(mesh.comm, rival); rival >= 0)
      refuse(surface.location, fmt::format("shares faces with {}. Give each face one condition.",
                                           options.surfaces[rival].location.key));
    ++s;
  }

  std::vector<Face> faces;
  faces.reserve(owners.size());
  for (const auto &[place, surface] : owners)
    faces.push_back({place[0], place[1], surface});
  return faces;
}

double conductance_of(const Surface &surface, const materials::Site &site, double ambient)
{
  const double emissivity = fem::evaluate_at(surface.emissivity, input::Sign::non_negative, site);
  if (emissivity > 1)
    refuse(surface.emissivity.location(),
           fmt::format("is {:.6g} at T = {:.6g} K, but must be at most 1.", emissivity, site.T));
  return fem::evaluate_at(surface.transfer_coefficient, input::Sign::non_negative, site) +
         emissivity * stefan_boltzmann * (site.T * site.T + ambient * ambient) * (site.T + ambient);
}

} // namespace curlew::physics::thermal
