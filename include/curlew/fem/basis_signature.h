#pragma once

#include <curlew/fem/element.h>

/// Stored coefficients mean something only in the basis that they were computed in. Basix and
/// deal.II choose the functions of faces and interiors, and another version may choose others.
namespace curlew::fem {

/// A number that changes if any function is altered, negated, or swapped with another.
double basis_signature(const Basis &basis, const mesh::CellKinds &kinds);

/// Whether the signature is this one, up to round-off.
bool has_signature(const Basis &basis, const mesh::CellKinds &kinds, double signature);

/// The signature that edge elements on tetrahedra or hexahedra have with Basix 0.5 or deal.II 9.4.
/// Files that hold none were written with those.
double original_signature(const Basis &basis, const mesh::CellKinds &kinds);

} // namespace curlew::fem
