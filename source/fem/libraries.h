#pragma once

#include <curlew/fem/element.h>

/// Nedelec's element as other libraries provide it.
namespace curlew::fem {

/// Tabulates functions that are grouped by entity as those of Element are.
using Tabulator = std::function<Tabulation(std::span<const Vector> points)>;

Tabulator basix_nedelec(mesh::CellType type, int order);

/// On hexahedra.
Tabulator deal_ii_nedelec(int order);

} // namespace curlew::fem
