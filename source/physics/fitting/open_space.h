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

/// Applies Boundary/Open and Boundary/Unnamed. Empty if no face is open. `bodies` tell whether a
/// resistive material can stand for air. Collective. Throws InputError if faces that the user has
/// opened cannot be; a far wall that would be open by default then stays a wall.
std::optional<Opening> plan_opening(const device::Model &model, std::span<const Penetration> bodies,
                                    int order, bool allows_varying_field, results::Log &log);

} // namespace curlew::physics::fitting
