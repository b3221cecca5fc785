#include "groups.h"

#include <curlew/input/location.h>
#include <curlew/input/text.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <set>

namespace curlew::mesh {

std::vector<int> find_surfaces(const Mesh &mesh, std::span<const std::string> names,
                               const input::Location &location, std::string_view key)
{
  std::set<int> surfaces;
  for (const std::string &name : names) {
    const std::vector<int> found = groups_called(name, mesh.surfaces);
    if (found.empty())
      throw InputError(fmt::format(
          "{} names \"{}\", which is no surface of the mesh.\n{} has {}.{}",
          input::describe(location, key), name, mesh.is_box ? "The box" : mesh.name,
          mesh.surfaces.empty() ? fmt::format("no surfaces: add a Physical {} in Gmsh",
                                              mesh.kinds.is_section() ? "Curve" : "Surface")
                                : "the surfaces " + list_groups(mesh.surfaces),
          suggest_group(name, mesh.surfaces)));
    surfaces.insert(found.begin(), found.end());
  }
  return {surfaces.begin(), surfaces.end()};
}

EntitySets faces_on(const Mesh &mesh, std::span<const int> surfaces)
{
  std::vector<bool> is_chosen(mesh.surfaces.size());
  for (const int surface : surfaces) {
    assert(0 <= surface && surface < std::ssize(mesh.surfaces));
    is_chosen[surface] = true;
  }
  EntitySets faces(mesh.n_cells());
  for (const SurfaceFace &tagged : mesh.surface_faces)
    if (is_chosen[tagged.surface])
      faces[tagged.cell].add_face(tagged.face);
  return faces;
}

EntitySets walls(const Mesh &mesh)
{
  EntitySets faces = mesh.outer_faces;
  for (const Image &image : mesh.periodicity.images)
    faces[image.cell].remove(EntitySet::of(image.dimension, image.index));
  return faces;
}

void require_no_periodic_face(const Mesh &mesh, std::span<const int> surfaces,
                              const input::Location &location, std::string_view key)
{
  for (const PeriodicPair &pair : mesh.periodicity.pairs)
    for (int side = 0; side < 2; ++side) {
      const EntitySets named = faces_on(mesh, surfaces);
      const bool are_apart =
          std::ranges::equal(named, faces_on(mesh, pair.surfaces[side]),
                             [](EntitySet a, EntitySet b) { return !a.meets(b); });
      if (parallel::any(mesh.comm, !are_apart))
        throw InputError(fmt::format("{} names faces of the surface {}, which {} joins to {}. A "
                                     "periodic side takes no other condition: remove it here.",
                                     input::describe(location, key), input::cite(pair.names[side]),
                                     pair.location.key, input::cite(pair.names[1 - side])));
    }
}

EntitySets outer_faces_except(const Mesh &mesh, std::span<const int> surfaces)
{
  const EntitySets named = faces_on(mesh, surfaces);
  EntitySets faces = walls(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    faces[cell].remove(named[cell]);
  return faces;
}

std::optional<std::string> describe_voids_except(const Mesh &mesh, std::span<const int> surfaces)
{
  const auto is_unnamed = [&](const std::vector<int> &face_surfaces) {
    return std::ranges::find_first_of(face_surfaces, surfaces) == face_surfaces.end();
  };
  std::vector<const Void *> unnamed;
  for (const Void &hole : mesh.voids)
    if (std::ranges::any_of(hole.wall_surfaces, is_unnamed))
      unnamed.push_back(&hole);
  if (unnamed.empty())
    return std::nullopt;
  const Void *largest = std::ranges::max(unnamed, {}, &Void::volume);
  return fmt::format(
      "{}: the cells enclose {} of {} {:.3g}, next to {}.", mesh.name,
      unnamed.size() == 1 ? "a void" : fmt::format("{} voids, the largest", unnamed.size()),
      mesh.kinds.is_section() ? "area" : "volume", largest->volume, largest->neighbour);
}

std::vector<std::string> inner_surface_warnings(const Mesh &mesh, std::span<const int> surfaces,
                                                const input::Location &location,
                                                std::string_view key)
{
  std::vector<int> is_outer(mesh.surfaces.size());
  for (const SurfaceFace &tagged : mesh.surface_faces)
    if (mesh.outer_faces[tagged.cell].has_face(tagged.face))
      is_outer[tagged.surface] = 1;
  parallel::reduce<int>(mesh.comm, is_outer, MPI_MAX);

  std::vector<std::string> warnings;
  for (const int surface : surfaces)
    if (is_outer[surface] == 0)
      warnings.push_back(
          fmt::format("{} has no effect on the surface {}, which is not on the outer boundary.",
                      input::describe(location, key), list_groups({&mesh.surfaces[surface], 1})));
  return warnings;
}

} // namespace curlew::mesh
