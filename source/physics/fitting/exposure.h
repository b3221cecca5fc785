#pragma once

#include "physics/device/model.h"

#include <curlew/mesh/bounding_box.h>

// Where a changing field meets the bodies of a device, and how strongly.

namespace curlew::physics::fitting {

/// For each material, the box around its cells outside the exterior. Collective.
std::vector<mesh::BoundingBox> material_extents(const device::Model &model);

/// The faces through which a changing field enters the materials: their interfaces, and the walls
/// on which a field or a current is imposed. Collective.
mesh::EntitySets exposed_faces(const device::Model &model);

/// How the field of unmeshed magnets changes on the surface of a body during a run.
struct Exposure {
  double swing = 0; ///< the greatest change since t = 0, in T
  double rate = 0;  ///< the greatest |dB/dt|, in T/s
};

/// Samples the field at times throughout the run, at the point of the surface that is then nearest
/// to each magnet. Each rank gives its own points. Collective.
Exposure exposure_to_magnets(const device::Model &model, std::span<const Point> surface);

} // namespace curlew::physics::fitting
