#pragma once

#include <curlew/mesh/options.h>
#include <curlew/mesh/partition.h>

namespace curlew::mesh {

/// The cells or blocks from `begin` up to, and without, `end`.
struct IndexBox {
  Counts begin{}, end{};

  int extent(int axis) const { return end[axis] - begin[axis]; }
  GlobalIndex count() const { return GlobalIndex{extent(0)} * extent(1) * extent(2); }

  /// Visits the places with x running fastest.
  template <typename Visitor>
  void for_each(Visitor visit) const
  {
    for (int k = begin[2]; k < end[2]; ++k)
      for (int j = begin[1]; j < end[1]; ++j)
        for (int i = begin[0]; i < end[0]; ++i)
          visit(Counts{i, j, k});
  }
};

/// A box cut into blocks, which are numbered and dealt to the ranks along a recursive bisection.
/// The tree is never stored, so leaves_of() walks down from its root.
class Blocks {
public:
  /// A node of the tree. A leaf is one block.
  struct Node {
    IndexBox blocks;
    Place place;
    GlobalIndex blocks_before = 0, cells_before = 0;
  };

  Blocks(const std::array<double, 3> &box_size, const Counts &cell_counts,
         const Counts &block_counts, int rank_count)
      : size(box_size), n_cells(cell_counts), n_blocks(block_counts), n_ranks(rank_count)
  {
  }

  /// The leaves come by ascending position.
  std::vector<Node> leaves_of(int rank) const;

  /// A cell belongs to the block that holds its centre.
  IndexBox cells_of(const IndexBox &blocks) const;
  IndexBox all() const { return {{}, n_blocks}; }

private:
  std::array<Node, 2> halves(const Node &node) const;
  int rank_at(GlobalIndex cells_before) const;
  int owner_of(const Node &leaf) const;
  void collect(const Node &node, int rank, std::vector<Node> &leaves) const;

  std::array<double, 3> size;
  Counts n_cells, n_blocks;
  int n_ranks;
};

} // namespace curlew::mesh
