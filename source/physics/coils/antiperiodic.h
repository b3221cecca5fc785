#pragma once

#include "conduction.h"
#include "options.h"

namespace curlew::physics::coils {

/// A coil that antiperiodic sides cut leaves the mesh at the first side, and comes back at the
/// second with the opposite current. This returns the cells that come back, ascending. Collective;
/// throws InputError if a part of the coil reaches from the one side to the other.
std::vector<int> reversed_cells(const mesh::Mesh &mesh, const Coil &coil,
                                std::span<const int> cells);

/// Negates the cut in those cells.
void reverse_in(mesh::Cut &cut, std::span<const int> reversed);

} // namespace curlew::physics::coils
