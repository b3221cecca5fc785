#pragma once

#include <curlew/input/units.h>

namespace curlew::materials {

using input::mu0;

} // namespace curlew::materials
