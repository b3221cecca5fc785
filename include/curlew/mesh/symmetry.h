#pragma once

#include <curlew/mesh/mesh.h>

#include <span>

namespace curlew::mesh {

// The whole device consists of Symmetry::copies of the mesh. The elements multiply every volume and
// area by that number, so that an integral of a scalar is that of the whole device. A vector must
// be summed over the copies instead.

/// Sets Mesh::symmetry from Mesh/Depth, Boundary/Mirrors and Boundary/Sectors, once the periodic
/// sides are joined. Collective; throws InputError if the copies would not fit together.
void find_symmetry(Mesh &mesh, const Options &options);

/// The mirror that an outer face lies in, as an index into Symmetry::mirrors; or else -1.
int mirror_of(const Mesh &mesh, int cell, int face);

/// For each mirror, whether one of these cells has a face in it. Collective.
std::vector<bool> mirrors_touched(const Mesh &mesh, std::span<const int> cells);

/// A copy of the mesh. Its motion may reflect, and it has the flux density sign * motion.turn(B).
struct Copy {
  Motion motion;
  int sign = 1;
};

/// The mesh itself, and the copies that its sectors and some of its mirrors make. `signs` has 1 for
/// a flux-parallel mirror, -1 for a flux-normal one, and 0 for one that is left out.
std::vector<Copy> copies_of(const Mesh &mesh, std::span<const int> signs);

} // namespace curlew::mesh
