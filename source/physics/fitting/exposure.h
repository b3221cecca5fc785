#pragma once

#include "physics/device/model.h"

namespace curlew::physics::fitting {

/// How the field of unmeshed magnets changes on the surface of a body during a run.
struct Exposure {
  double swing = 0; ///< the greatest change since t = 0, in T
  double rate = 0;  ///< the greatest |dB/dt|, in T/s
};

/// Samples the one of these points of each rank that is nearest to each magnet. Collective.
Exposure exposure_to_magnets(const device::Model &model, std::span<const Point> surface);

} // namespace curlew::physics::fitting
