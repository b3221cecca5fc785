#pragma once

#include "leaf.h"

#include <curlew/mesh/deal_ii.h>

#include <memory>

namespace curlew::mesh {

/// deal.II's distributed triangulation on p4est, which decides which hexahedra must be split with
/// the marked ones, so that cells that touch differ by one level at most. It spreads its cells over
/// the ranks in a way of its own. All functions are collective.
class Octrees {
public:
  /// From the unrefined cells, of which every rank gets a copy.
  Octrees(MPI_Comm comm, const Leaves &roots);

  /// Splits each leaf with a pending step once, and others as the balance demands. Children take
  /// their parent's place in the list. The leaves may be those of any earlier call.
  void refine(const LeafSplitter &splitter, Leaves &leaves);

private:
  void list_own_keys();

  /// Splits the cells whose keys no rank gives. Returns whether there were any.
  bool split_all_but(std::span<const GlobalIndex> keys);

  MPI_Comm comm;
  std::vector<Point> points;
  std::vector<std::array<unsigned, 8>> root_vertices; ///< by id, as indices into `points`
  std::unique_ptr<DealII::Forest> trees;
  std::vector<GlobalIndex> own_keys; ///< of this rank's cells in the trees
};

} // namespace curlew::mesh
