#pragma once

#include "linings.h"

#include <optional>

namespace curlew::mesh {

/// Entities are known by their vertices. So an edge is *pinched* if it crosses a coating and both
/// its ends lie on the rim, where the two sides share their vertices.
///
/// Returns the mesh with all such edges bisected, or nothing if there is none. Collective. Throws
/// InputError if there is one that cannot be bisected, or any at all unless `may_bisect`.
std::optional<Mesh> without_pinches(const Linings &linings, const Options &options,
                                    bool may_bisect);

} // namespace curlew::mesh
