#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::driver {

/// For each cell, the number of steps of local refinement. They even out the squared errors of the
/// cells, and make about `growth` times as many cells. A cell is left alone if its error is below
/// what the others will have afterwards. Collective.
std::vector<int> mark_cells(const mesh::Mesh &mesh, int order, std::span<const double> errors,
                            double growth);

} // namespace curlew::driver
