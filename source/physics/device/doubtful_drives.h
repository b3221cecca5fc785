#pragma once

#include "model.h"

namespace curlew::physics::device {

/// Warns if nothing drives the model, or if its sides let no net flux pass. Collective.
void warn_of_doubtful_drives(const Model &model);

} // namespace curlew::physics::device
