#include "boundary.h"

#include <curlew/input/text.h>
#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/symmetry.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::device {
namespace {

mesh::EntitySets named_outer_faces(const mesh::Mesh &mesh, std::span<const std::string> names,
                                   const input::Location &location)
{
  mesh::EntitySets outer(mesh.n_cells());
  for (const std::string &name : names) {
    const std::vector<int> surfaces = find_surfaces(mesh, {&name, 1}, location, location.key);
    require_no_periodic_face(mesh, surfaces, location, location.key);
    const mesh::EntitySets faces = faces_on(mesh, surfaces);
    bool has_inner_face = false;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      outer[cell] |= faces[cell];
      has_inner_face = has_inner_face || (faces[cell].bits & ~mesh.outer_faces[cell].bits) != 0;
    }
    if (parallel::any(mesh.comm, has_inner_face))
      refuse(location, fmt::format("names the surface {}, which has faces inside the mesh. Only "
                                   "the outer boundary takes a condition.\nLeave those faces out "
                                   "of the surface, or the volume behind them out of the mesh.",
                                   input::cite(name)));
  }
  return outer;
}

} // namespace

std::vector<input::Key> keys_of(Boundary &boundary)
{
  return {
      {"Flux parallel", input::names(boundary.flux_parallel).at(boundary.flux_parallel_location),
       "The surfaces with B . n = 0, which currents may cross at right angles."},
      {"Flux normal", input::names(boundary.flux_normal).at(boundary.flux_normal_location),
       "The surfaces with H x n = 0, which the flux crosses at right angles."},
      {"Open", input::names(boundary.open).at(boundary.open_location),
       "The surfaces beyond which empty space goes on."},
      {"Unnamed",
       input::choice(boundary.unnamed, {{"auto", Condition::automatic},
                                        {"flux parallel", Condition::flux_parallel},
                                        {"flux normal", Condition::flux_normal},
                                        {"open", Condition::open}})
           .at(boundary.unnamed_location),
       "The condition on the rest of the outer boundary. auto lets the sources decide, side by "
       "side, and opens a curved far wall. open keeps their planes of symmetry, and opens all "
       "else."},
      {"Applied flux density", formulas(boundary.applied_flux_density),
       "B in tesla, of sources outside the mesh. The boundary conditions hold for the field less "
       "this one. The H-formulation thus has H = B / mu0 there, in place of a Value."}};
}

const char *name_of(Condition condition)
{
  return condition == Condition::flux_parallel ? "flux parallel"
         : condition == Condition::flux_normal ? "flux normal"
                                               : "auto";
}

Condition NamedFaces::condition_of(int cell, int face) const
{
  return flux_parallel[cell].has_face(face) ? Condition::flux_parallel
         : flux_normal[cell].has_face(face) ? Condition::flux_normal
                                            : Condition::automatic;
}

NamedFaces named_faces(const mesh::Mesh &mesh, const Boundary &boundary)
{
  NamedFaces named{named_outer_faces(mesh, boundary.flux_parallel, boundary.flux_parallel_location),
                   named_outer_faces(mesh, boundary.flux_normal, boundary.flux_normal_location),
                   named_outer_faces(mesh, boundary.open, boundary.open_location)};
  const input::Location &location = boundary.natural_location;
  const std::vector<int> surfaces = find_surfaces(mesh, boundary.natural, location, location.key);
  require_no_periodic_face(mesh, surfaces, location, location.key);
  const mesh::EntitySets natural = faces_on(mesh, surfaces);
  bool has_both = false, is_open_wall = false, is_open_mirror = false;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    // The axis has its own condition, even if it is a part of a surface that is named.
    for (int face = 0; !mesh.outer_faces[cell].empty() && face < mesh.reference(cell).n_faces();
         ++face)
      if (is_on_axis(mesh, cell, face)) {
        named.flux_parallel[cell].add_face(face);
        named.flux_normal[cell].bits &= ~mesh::EntitySet::of(2, face).bits;
        named.open[cell].bits &= ~mesh::EntitySet::of(2, face).bits;
      } else if (named.open[cell].has_face(face))
        is_open_mirror = is_open_mirror || mirror_of(mesh, cell, face) >= 0;
    named.flux_parallel[cell].bits |= natural[cell].bits & mesh.outer_faces[cell].bits;
    has_both = has_both || named.flux_parallel[cell].meets(named.flux_normal[cell]);
    is_open_wall = is_open_wall || named.open[cell].meets(named.flux_parallel[cell]) ||
                   named.open[cell].meets(named.flux_normal[cell]);
  }
  if (parallel::any(mesh.comm, is_open_mirror))
    refuse(
        boundary.open_location,
        "names faces that lie in one of the Boundary/Mirrors. Remove them from one of the keys.");
  if (parallel::any(mesh.comm, is_open_wall))
    refuse(boundary.open_location, "names faces that are also flux parallel or flux normal. Remove "
                                   "them from one of the keys.");
  if (parallel::any(mesh.comm, has_both))
    refuse(boundary.flux_normal_location,
           fmt::format("and {} name the same faces, which can have only one condition. Remove "
                       "them from one of the two.",
                       (boundary.flux_parallel.empty() ? boundary.natural_location
                                                       : boundary.flux_parallel_location)
                           .key));
  return named;
}

mesh::EntitySets flux_normal_faces(const mesh::Mesh &mesh,
                                   std::span<const mesh::EntitySet> flux_parallel)
{
  mesh::EntitySets others = walls(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    others[cell].bits &= ~flux_parallel[cell].bits;
  return others;
}

bool blocks_net_flux(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel)
{
  const mesh::EntitySets flux_normal = flux_normal_faces(mesh, flux_parallel);
  const int n_patches = mesh::surface_components(mesh, flux_normal).count();
  if (n_patches < 2)
    return false;

  const mesh::EntitySets all = walls(mesh);
  const mesh::Components pieces = mesh::surface_components(mesh, all);
  std::vector<int> has_patch(pieces.count());
  auto piece = pieces.member_components.begin();
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (all[cell].has_face(face))
        has_patch[*piece++] |= static_cast<int>(flux_normal[cell].has_face(face));
  parallel::reduce<int>(mesh.comm, has_patch, MPI_MAX);
  return n_patches > std::ranges::count(has_patch, 1);
}

} // namespace curlew::physics::device
