#pragma once

#include <curlew/driver/problem.h>
#include <curlew/mesh/mesh.h>

#include <variant>

namespace curlew::driver {

/// Returns a mesh with about twice as many cells, which is finer where the errors are largest. If a
/// limit leaves no room for one, returns the name of that limit. Collective.
std::variant<mesh::Mesh, std::string> refine_within_limits(const mesh::Mesh &mesh,
                                                           std::span<const double> errors,
                                                           const Kind &kind,
                                                           const Settings &settings);

} // namespace curlew::driver
