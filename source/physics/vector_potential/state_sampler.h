#pragma once

#include "discretisation.h"

#include <curlew/fem/estimator.h>

namespace curlew::physics::vector_potential {

/// Gives the terms for the estimate of the error in A, or in one part of its phasor at `omega`
/// rad/s. The discretisation must outlive the result.
fem::StateSampler state_sampler(const Discretisation &model, std::shared_ptr<RealView> view,
                                double omega = 0);

} // namespace curlew::physics::vector_potential
