#pragma once

#include "pose.h"

#include <curlew/mesh/mesh.h>

#include <span>

namespace curlew::physics::motion {

/// Throws InputError if the magnet enters one of these cells at any time of the span. It may touch
/// them. Bounds on its formulas leave no moment out, however short. Collective.
void require_clear_path(const Magnet &magnet, const mesh::Mesh &mesh, std::span<const int> cells,
                        double from, double to);

} // namespace curlew::physics::motion
