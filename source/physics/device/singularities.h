#pragma once

#include <curlew/fem/interpolation.h>
#include <curlew/mesh/mesh.h>

#include <optional>

namespace curlew::physics::device {

/// A point of the mesh at which a field has a source that lies between any fixed samples: where it
/// jumps, grows without bound, or has a peak with a curl or a divergence, as in a thin wire.
/// Collective; all ranks get the same point.
std::optional<Point> find_concentrated_source(const mesh::Mesh &mesh, const fem::VectorFunction &B);

} // namespace curlew::physics::device
