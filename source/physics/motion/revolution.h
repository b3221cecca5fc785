#pragma once

#include "options.h"

#include <curlew/materials/media.h>
#include <curlew/mesh/mesh.h>

#include <span>

namespace curlew::physics::motion {

/// Throws InputError unless each rotation leaves its material in place: the shape, up to the facets
/// of the mesh, the laws, and the periodic sides. `spins` is by material. Collective.
void require_bodies_of_revolution(const mesh::Mesh &mesh, const materials::Media &media,
                                  std::span<const Spin> spins);

} // namespace curlew::physics::motion
