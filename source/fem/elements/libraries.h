#pragma once

#include <curlew/fem/element.h>
#include <curlew/fem/quadrature.h>

/// Nedelec's element as other libraries provide it.
namespace curlew::fem {

// All group their functions by entity, as Element does.

/// Basix's edge element on tetrahedra and hexahedra.
Tabulator basix_nedelec(mesh::CellType type, int order);

/// deal.II's edge element on hexahedra.
Tabulator deal_ii_nedelec(int order);

/// The edge element on prisms and pyramids, which neither library has. The functions of its faces
/// have the same traces as those of the Element on tetrahedra and hexahedra.
Tabulator transition_nedelec(const Shape &shape, int order);

/// Basix's rules for tetrahedra and hexahedra.
Quadrature basix_quadrature(mesh::CellType type, int degree);

} // namespace curlew::fem
