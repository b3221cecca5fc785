#pragma once

#include "domain.h"

#include <curlew/fem/space.h>

namespace curlew::physics::magnetic_field {

/// Finds the steady state of the H-formulation, as Relaxation::settle() describes it. Collective.
fem::Field find_steady_state(const Domain &model);

} // namespace curlew::physics::magnetic_field
