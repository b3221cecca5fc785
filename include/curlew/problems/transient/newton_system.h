#pragma once

#include <curlew/fem/linear_system.h>

namespace curlew::problems {

/// Runs a transient problem up to `time`, and returns the system of the first Newton iteration of
/// the step after it: a sample for comparing linear solvers. Writes nothing. Collective.
fem::LinearSystem newton_system(const fem::Space &space, const input::Settings &settings,
                                double time);

} // namespace curlew::problems
