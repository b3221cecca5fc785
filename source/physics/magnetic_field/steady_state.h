#pragma once

#include "domain.h"

#include <curlew/fem/space.h>

namespace curlew::physics::magnetic_field {

/// See Relaxation::settle(). Collective.
fem::Field find_steady_state(const Domain &model);

} // namespace curlew::physics::magnetic_field
