#pragma once

#include "leaf.h"

#include <curlew/mesh/options.h>
#include <curlew/parallel/collectives.h>

#include <numeric>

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

/// The values of all ranks, on every rank. For less than 2^31 of them. Collective.
template <typename T>
std::vector<T> gather_everywhere(MPI_Comm comm, const std::vector<T> &own)
{
  std::vector<int> counts(parallel::size(comm)), starts(counts.size());
  const int count = static_cast<int>(own.size());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<T> all(starts.back() + counts.back());
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(T), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Allgatherv(own.data(), count, type, all.data(), counts.data(), starts.data(), type, comm);
  MPI_Type_free(&type);
  return all;
}

/// Leaves as cells with common nodes.
struct JoinedLeaves : Cells {
  std::vector<GlobalIndex> vertex_ids;
};

/// Sets LeafRecord::hanging_vertices of hexahedra. Collective.
void find_hanging_vertices(MPI_Comm comm, Leaves &leaves);

/// A leaf that hangs must have its siblings among them.
JoinedLeaves join_leaves(const CellKinds &kinds, std::span<const Leaf> leaves);

/// Cuts the leaves into subdomains and deals these out, so that each rank's are sorted by position
/// and id. Siblings stay together if one of them hangs. Collective.
void repartition(MPI_Comm comm, const CellKinds &kinds, const Options &options, Leaves &leaves);

/// Numbers and repartitions leaves that have the ids of the old cells that they come from, and
/// makes them the cells of a mesh. That still lacks its faces' tags, sizes and fingerprint.
/// Collective.
Mesh distribute_leaves(const Mesh &old, const CellKinds &kinds, const Options &options,
                       Leaves &leaves, bool may_hang);

} // namespace curlew::mesh
