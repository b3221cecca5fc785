#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::driver {

/// Steps of local refinement that even out the cells' squared errors, and make about `growth` times
/// as many cells. Cells are left alone if their error is below what the others will keep.
/// Collective.
std::vector<int> mark_cells(const mesh::Mesh &mesh, int order, std::span<const double> errors,
                            double growth);

} // namespace curlew::driver
