#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

/// Makes the mesh periodic: finds the motions and the orbits, and gives the vertices new ids. The
/// first rank, which alone needs the hints, holds the faces of the sides for that. Collective;
/// throws InputError.
void join_sides(Mesh &mesh, std::vector<PeriodicPair> pairs, std::span<const Motion> hints);

} // namespace curlew::mesh
