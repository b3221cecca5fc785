#include "doubtful_walls.h"

#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::device {

void refuse_doubtful_walls(const mesh::Mesh &mesh, const Boundary &boundary)
{
  std::vector<int> named;
  const auto add = [&](std::span<const std::string> names, const input::Location &location) {
    std::ranges::copy(find_surfaces(mesh, names, location, location.key),
                      std::back_inserter(named));
  };
  add(boundary.flux_parallel, boundary.flux_parallel_location);
  add(boundary.flux_normal, boundary.flux_normal_location);
  add(boundary.natural, boundary.natural_location);

  const input::Location &natural = boundary.natural_location;
  const std::vector<std::string> idle = inner_surface_warnings(
      mesh, find_surfaces(mesh, boundary.natural, natural, natural.key), natural, natural.key);
  if (!idle.empty())
    throw InputError(idle.front() + "\nRemove it from the key, or leave the volume behind it out "
                                    "of the mesh.");

  if (const auto voids = describe_voids_except(mesh, named))
    throw InputError(
        fmt::format("{} Its wall would act like a perfect conductor or like ideal iron, and not "
                    "like air.\nIf the void is air or a material, add it to a Physical {}: Gmsh "
                    "saves only those. If it is meant, put its whole wall into a Physical {}, and "
                    "name that in Boundary/Flux parallel or Boundary/Flux normal.",
                    *voids, mesh.kinds.is_section() ? "Surface" : "Volume",
                    mesh.kinds.is_section() ? "Curve" : "Surface"));

  add(boundary.open, boundary.open_location);
  if (!mesh.has_unjoined_sides || boundary.unnamed != Condition::automatic)
    return;
  const auto is_known = [](mesh::EntitySet faces, mesh::EntitySet known) {
    return (faces.bits & ~known.bits) == 0;
  };
  if (parallel::any(mesh.comm,
                    !std::ranges::equal(outer_faces_except(mesh, named),
                                        with_caps_and_axis(mesh, mesh::EntitySets(mesh.n_cells())),
                                        is_known)))
    throw InputError(mesh.name +
                     " has periodic surfaces, but no key joins them, so they would be walls.\nJoin "
                     "them by Boundary/Periodic or Boundary/Antiperiodic. If the field does not "
                     "repeat, set Boundary/Unnamed to flux parallel or to flux normal.");
}

} // namespace curlew::physics::device
