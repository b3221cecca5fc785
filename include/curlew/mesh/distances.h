#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

/// For each node that carries a cell's vertex, the length of the shortest path from the marked
/// materials, or `limit` if that is less. A path steps between the vertices of cells, on any rank,
/// and does not cross periodic sides. Collective.
std::vector<double> distances_from(const Mesh &mesh, const std::vector<bool> &materials,
                                   double limit);

} // namespace curlew::mesh
