#pragma once

#include <curlew/driver/evidence.h>

namespace curlew::physics::observables {

/// Estimates the error of each result in the summary's `magnetic` or `harmonic`, by the formula in
/// docs/models/accuracy.md.
driver::Appraisal appraise(const driver::Evidence &evidence);

} // namespace curlew::physics::observables
