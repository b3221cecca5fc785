#include "doubtful_walls.h"

#include <curlew/mesh/surfaces.h>

namespace curlew::physics::curl_curl {

void warn_of_doubtful_walls(const mesh::Mesh &mesh, const FieldData &data, results::Log &log)
{
  const std::vector<int> natural =
      find_surfaces(mesh, data.natural, data.natural_location, "Boundary/Natural");
  if (const auto voids = describe_voids_except(mesh, natural))
    log.warning(*voids + " Its wall counts as outer boundary. If the void is meant to be a "
                         "material, add it to a Physical Volume: Gmsh saves only those.");
  if (mesh.has_unjoined_sides)
    log.warning(mesh.name + " has periodic surfaces, which are boundaries like any other unless "
                            "Boundary/Periodic or Antiperiodic joins them.");
}

} // namespace curlew::physics::curl_curl
