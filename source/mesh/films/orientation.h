#pragma once

#include "linings.h"

namespace curlew::mesh {

/// For each lining, 1 if the normal of its coating points out of its cell, and else -1.
///
/// That normal keeps to one side of each piece of a sheet, up to its rims and junctions. It points
/// out of a piece that is closed or rolled up, and towards +z, or else +y or +x, on a flat one.
/// Collective.
std::vector<int> orient_linings(const Linings &linings);

/// For each coating, whether it has a front and a back throughout, with a cell behind each, and
/// neither a junction nor an edge in common with another. Collective.
std::vector<int> have_two_sides(const Linings &linings, std::span<const int> senses);

} // namespace curlew::mesh
