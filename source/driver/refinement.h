#pragma once

#include <curlew/driver/problem.h>
#include <curlew/mesh/mesh.h>

#include <variant>

namespace curlew::driver {

/// A mesh with about twice the cells, finer where the errors are largest. Or else the name of the
/// limit that leaves no room for one. Collective.
std::variant<mesh::Mesh, std::string> refine_within_limits(const mesh::Mesh &mesh,
                                                           std::span<const double> errors,
                                                           const Kind &kind,
                                                           const Settings &settings);

} // namespace curlew::driver
