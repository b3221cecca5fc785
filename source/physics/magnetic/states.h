#pragma once

#include "field_values.h"
#include "physics/coils/density.h"

#include <curlew/fem/estimator.h>

namespace curlew::physics::magnetic {

/// For the estimate of the error in A, or in one part of its phasor at `omega` rad/s, with that
/// part of the whole current density. What the model refers to and A must outlive the result.
fem::StateSampler state_sampler(const Model &model, const fem::Field &A,
                                const coils::CurrentDensity &J, double omega = 0);

} // namespace curlew::physics::magnetic
