#pragma once

#include "problem.h"

#include <curlew/fem/estimator.h>
#include <curlew/fem/system.h>

namespace curlew::physics::curl_curl {

/// The load (f, v) of a source f.
fem::CellLoad source_load(const input::VectorExpression &source);

/// Assembles (alpha curl u, curl v) + (beta u, v) = load(v). Collective; throws InputError for data
/// that are out of range and for cells that are inside out.
fem::System assemble(const fem::Space &space, const Problem &problem, const fem::CellLoad &load,
                     bool with_mass);

/// Gives the values from which the error in u is estimated. The arguments must outlive the result.
fem::StateSampler state_sampler(const Problem &problem, const fem::Field &u);

/// Throws what assemble() would, and also for an exact solution that is not finite, but builds no
/// matrix. Collective.
void check_data(const fem::Space &space, const Problem &problem);

} // namespace curlew::physics::curl_curl
