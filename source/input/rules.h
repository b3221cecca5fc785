#pragma once

#include <curlew/input/settings.h>

namespace curlew::input {

/// Fills in the defaults that depend on other keys, and refuses keys that contradict each other.
void apply_rules(Settings &settings);

} // namespace curlew::input
