#pragma once

#include <curlew/fem/space.h>
#include <curlew/fem/sparse_field.h>

namespace curlew::fem {

/// The fields of an edge space on the whole mesh that have no curl in the marked cells, and are no
/// gradients there: one for each generator of mesh::cohomology(), relative to what is fixed. They
/// are zero on all edges that no marked cell has. Collective.
std::vector<SparseField> cut_fields(const Space &edges, const std::vector<bool> &insulates);

/// The marked cells, ascending.
std::vector<int> marked_cells(const std::vector<bool> &marks);

} // namespace curlew::fem
