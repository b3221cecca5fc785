#pragma once

#include <curlew/results/summary.h>

#include <optional>
#include <string>

namespace curlew::results {

struct Touchstone {
  std::string name, text;
};

/// The impedance matrices of a summary's `harmonic` as S-parameters, in version 1 of the Touchstone
/// format. It is empty if the summary has none.
std::optional<Touchstone> touchstone_of(const Summary &summary);

} // namespace curlew::results
