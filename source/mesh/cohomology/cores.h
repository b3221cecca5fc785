#pragma once

#include <curlew/mesh/mesh.h>

#include <span>
#include <vector>

namespace curlew::mesh {

/// A *core* is a set of vertices, with all the edges between them, in which every loop can shrink
/// to a point of the part, or into the ground. So cuts can be chosen to vanish there, and only the
/// few cells that no core holds whole need their edges and faces listed.
struct Cores {
  static constexpr int none = -1, ground = 0;

  std::vector<int> core_of_node; ///< a number for each core, or none
  std::vector<int> other_cells;  ///< those of the part with a vertex in no core, ascending
};

/// Grows the cores breadth first, and keeps them away from other ranks, periodic sides and hanging
/// vertices. The arguments are those of cohomology(). Needs no communication.
Cores grow_cores(const Mesh &mesh, std::span<const int> cells, std::span<const EntitySet> relative);

} // namespace curlew::mesh
