#pragma once

#include <curlew/input/schema.h>
#include <curlew/mesh/mesh.h>

namespace curlew::physics::magnetic {

enum class Unnamed { automatic, flux_parallel, flux_normal };

/// The conditions hold for the field less the applied one.
struct Boundary {
  std::vector<std::string> flux_parallel, flux_normal; ///< names or numbers of surfaces
  std::vector<std::string> natural; ///< flux parallel too: their name in the H-formulation
  Unnamed unnamed = Unnamed::automatic;
  std::optional<input::VectorExpression> applied_flux_density; ///< T

  input::Location flux_parallel_location, flux_normal_location, natural_location;
};

std::vector<input::Key> keys_of(Boundary &boundary);

/// The faces of the outer boundary with B . n = 0, where A x n = 0 is imposed. On all others,
/// H x n = 0 holds by itself. Collective; throws InputError for a surface that the mesh lacks, that
/// lies inside it, or that is given both conditions.
mesh::EntitySets flux_parallel_faces(const mesh::Mesh &mesh, const Boundary &boundary);

/// The other faces of the outer boundary, but for the periodic ones.
mesh::EntitySets flux_normal_faces(const mesh::Mesh &mesh,
                                   std::span<const mesh::EntitySet> flux_parallel);

/// Whether flux-parallel faces part the flux-normal ones of one piece of the boundary, so that no
/// net flux can pass from one patch to another. Collective.
bool blocks_net_flux(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel);

} // namespace curlew::physics::magnetic
