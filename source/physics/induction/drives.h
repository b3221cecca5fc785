#pragma once

#include "physics/magnetic/device.h"

#include <curlew/solvers/drives.h>

namespace curlew::physics::induction {

/// The applied field, the impressed densities, the magnets and the coils.
std::vector<solvers::Drive> drives_of(const magnetic::Device &device, const mesh::Mesh &mesh);

} // namespace curlew::physics::induction
