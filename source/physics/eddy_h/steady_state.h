#pragma once

#include "media.h"

#include <curlew/fem/space.h>

namespace curlew::physics::eddy_h {

/// See Relaxation::settle(). Collective.
fem::Field find_steady_state(const fem::Space &space, const Media &media, const Settings &settings,
                             const solvers::LinearOptions &solver);

} // namespace curlew::physics::eddy_h
