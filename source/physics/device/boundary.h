#pragma once

#include "physics/common/waveforms.h"

#include <curlew/input/schema.h>
#include <curlew/mesh/mesh.h>

namespace curlew::physics::device {

enum class Condition { automatic, flux_parallel, flux_normal, open };

/// The name of a wall's condition, as the user writes it.
const char *name_of(Condition condition);

/// The keys of the subsection Boundary. Its conditions hold for the field less the applied one.
struct Boundary {
  std::vector<std::string> flux_parallel, flux_normal; ///< names or numbers of surfaces
  std::vector<std::string> natural; ///< flux parallel too: their name in the H-formulation
  std::vector<std::string> open;    ///< empty space goes on beyond them
  Condition unnamed = Condition::automatic;
  bool reverses_far_wall = false; ///< for a trial of its effect, where FarWall::is_a_guess
  std::optional<input::VectorExpression> applied_flux_density; ///< T
  WaveformFile waveform; ///< of the applied field, or else of the boundary value

  input::Location flux_parallel_location, flux_normal_location, natural_location, unnamed_location;
  input::Location open_location;
};

std::vector<input::Key> keys_of(Boundary &boundary);

/// The faces of the outer boundary to which the user has given a condition by name.
struct NamedFaces {
  mesh::EntitySets flux_parallel, flux_normal, open;

  /// `automatic` if the face has none. An open face has none, since it will move to a far wall.
  Condition condition_of(int cell, int face) const;
};

/// Finds the surfaces that the keys name. Collective. Throws InputError for a surface that the mesh
/// lacks, that lies inside it, or that is given two conditions.
NamedFaces named_faces(const mesh::Mesh &mesh, const Boundary &boundary);

/// The faces of the outer boundary that are neither flux parallel nor periodic.
mesh::EntitySets flux_normal_faces(const mesh::Mesh &mesh,
                                   std::span<const mesh::EntitySet> flux_parallel);

/// Whether flux-parallel faces part the flux-normal ones of one piece of the boundary, so that no
/// net flux can pass from one patch to another. Collective.
bool blocks_net_flux(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel);

} // namespace curlew::physics::device
