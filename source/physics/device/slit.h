#pragma once

#include "walls.h"

namespace curlew::physics::device {

/// A line of these faces that runs straight from one periodic side to the other, which lies
/// `period` further on.
///
/// A flux-parallel wall around a periodic model returns the model's current, but it is also a
/// shorted turn. With this line flux normal, it still returns the current and lets the flux pass.
/// The line lies where the wall is farthest from its axis, since the least current returns there.
/// Collective.
mesh::EntitySets slit_along_period(const mesh::Mesh &mesh, std::span<const Wall> faces,
                                   const Vector3 &period);

} // namespace curlew::physics::device
