#pragma once

#include "depths.h"

#include <curlew/mesh/exterior.h>

namespace curlew::physics::fitting {

/// Whether the material is an insulator without sources, and with the permeability of vacuum.
bool is_empty_space(const device::Device &device, int material);

/// The arguments of mesh::add_exterior().
struct Opening {
  mesh::EntitySets faces;
  mesh::Extrusion extrusion;
  std::vector<int> materials;
};

/// Applies Boundary/Open and Boundary/Unnamed. The result is empty if no face is open. `bodies`
/// tell whether a resistive material can stand for air. Collective. Throws InputError if faces that
/// the user has opened cannot be; a far wall that would be open by default then stays a wall.
std::optional<Opening> plan_opening(const device::Model &model, std::span<const Penetration> bodies,
                                    int order, bool has_insulating_air, results::Log &log);

/// The mesh with an exterior beyond its far wall, for a trial of what that wall does. Empty unless
/// all of the wall lies in empty space and can be opened. Collective.
std::optional<mesh::Mesh> with_open_far_wall(const mesh::Mesh &mesh, const device::Device &device,
                                             const device::FarWall &far_wall,
                                             const mesh::Options &options);

} // namespace curlew::physics::fitting
