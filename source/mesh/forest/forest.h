#pragma once

#include "leaf.h"

#include <curlew/mesh/options.h>
#include <curlew/parallel/collectives.h>

namespace curlew::mesh {

class Octrees;

/// A face of an unrefined cell that lies in a surface, or on the outer boundary.
struct RootFace {
  static constexpr int outer = -1;

  GlobalIndex root = 0;
  int face = 0, surface = outer;

  auto operator<=>(const RootFace &) const = default;
};

/// What a mesh must keep in order to be refined further.
struct Forest {
  std::uint64_t root_fingerprint = 0;
  std::vector<RootFace> root_faces; ///< of all ranks, sorted
  std::shared_ptr<Octrees> octrees; ///< empty for tetrahedra
  Leaves leaves;                    ///< parallel to the mesh's cells
};

/// Leaves as cells with common nodes.
struct JoinedLeaves : Cells {
  std::vector<GlobalIndex> vertex_ids;
};

/// Sets LeafRecord::hanging_vertices of hexahedra. Collective.
void find_hanging_vertices(MPI_Comm comm, Leaves &leaves);

/// Gives the leaves common nodes. A leaf that hangs must have its siblings among them.
JoinedLeaves join_leaves(const CellKinds &kinds, std::span<const Leaf> leaves);

/// Cuts the leaves into subdomains and deals these out, so that each rank's are sorted by position
/// and id. Siblings stay together if one of them hangs. Collective.
void repartition(MPI_Comm comm, const CellKinds &kinds, const Options &options, Leaves &leaves);

/// Numbers and repartitions leaves that have the ids of the old cells that they come from, and
/// makes them the cells of a mesh. That mesh still lacks its faces' tags, sizes and fingerprint.
/// Collective.
Mesh distribute_leaves(const Mesh &old, const CellKinds &kinds, const Options &options,
                       Leaves &leaves);

} // namespace curlew::mesh
