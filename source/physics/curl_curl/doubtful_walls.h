#pragma once

#include "physics/common/field_data.h"

namespace curlew::physics::curl_curl {

/// Warns of voids whose walls Boundary/Natural does not name, and of periodic sides that no key
/// joins. The linear problem is also posed around holes, so it does not refuse them.
void warn_of_doubtful_walls(const mesh::Mesh &mesh, const FieldData &data, results::Log &log);

} // namespace curlew::physics::curl_curl
