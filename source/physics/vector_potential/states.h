#pragma once

#include "discretisation.h"

#include <curlew/fem/estimator.h>

namespace curlew::physics::vector_potential {

/// For the estimate of the error in A, or in one part of its phasor at `omega` rad/s. `applied` is
/// the field that this part has. It and the discretisation must outlive the result.
fem::StateSampler state_sampler(const Discretisation &on, const AppliedField &applied,
                                std::shared_ptr<RealView> view, double omega = 0);

} // namespace curlew::physics::vector_potential
