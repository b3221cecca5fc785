#pragma once

#include "conduction.h"

namespace curlew::physics::coils {

/// For each pair of sides that are periodic without a change of sign, across which the cells go on
/// into themselves, their faces on the second side. Collective.
std::vector<mesh::EntitySets> periodic_exits(const mesh::Mesh &mesh, std::span<const int> cells);

/// A ring that goes on across periodic sides is a tube, and has two cuts. Given those and the cut
/// that jumps at the sides, this finds the one that rises by 1 around the tube and winds least
/// along it. Collective.
mesh::Cut cut_around_tube(const mesh::Mesh &mesh, const Conductor &tube,
                          std::span<const mesh::Cut> cuts, const mesh::Cut &along);

/// A shell around a ring has two cuts. This finds the one that rises by 1 along the ring.
/// Collective.
mesh::Cut cut_along_ring(const mesh::Mesh &mesh, const Conductor &shell,
                         std::span<const mesh::Cut> cuts);

} // namespace curlew::physics::coils
