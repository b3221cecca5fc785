#pragma once

#include "media.h"

#include <curlew/results/quantities.h>
#include <curlew/solvers/time_state.h>

namespace curlew::physics::eddy_h {

/// What fields and probes show. The arguments must outlive the result.
results::Quantities transient_quantities(const fem::Space &space, const Media &media);

/// Adds `work` and `errors` to the summary's entries, and logs the errors. Collective.
void summarise_errors(const fem::Space &space, const Settings &settings,
                      const solvers::TimeState &state, results::Json &entries, results::Log &log);

} // namespace curlew::physics::eddy_h
