#pragma once

#include <curlew/fem/element.h>

namespace curlew::fem {

/// The values and the gradients, at these points, of the Lagrange functions of those nodes.
Tabulation tabulate_lagrange(mesh::CellType type, int order, std::span<const Vector3> nodes,
                             std::span<const Vector3> points);

} // namespace curlew::fem
