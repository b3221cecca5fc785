#include "blocks.h"
#include "mesh/room.h"

namespace curlew::mesh {

IndexBox Blocks::cells_of(const IndexBox &blocks) const
{
  IndexBox cells;
  for (int axis = 0; axis < 3; ++axis) {
    const GlobalIndex n = n_cells[axis], parts = n_blocks[axis];
    const auto first_cell = [&](int block) { return (2 * n * block + parts - 1) / (2 * parts); };
    cells.begin[axis] = first_cell(blocks.begin[axis]);
    cells.end[axis] = first_cell(blocks.end[axis]);
  }
  return cells;
}

std::array<Blocks::Node, 2> Blocks::halves(const Node &node) const
{
  // The cut crosses the longest side, so that coarse levels merge flat cells across their
  // thickness.
  const auto length = [&](int axis) {
    const int extent = node.blocks.extent(axis);
    return extent == 1 ? 0 : extent * (size[axis] / n_blocks[axis]);
  };
  // The factor keeps round-off from choosing between equal sides.
  int axis = 2;
  for (const int other : {1, 0})
    if (length(other) > 1.001 * length(axis))
      axis = other;

  Node lower = node, upper = node;
  lower.blocks.end[axis] = node.blocks.begin[axis] + node.blocks.extent(axis) / 2;
  lower.place = node.place.half(0);
  upper.blocks.begin[axis] = lower.blocks.end[axis];
  upper.place = node.place.half(1);
  upper.blocks_before += lower.blocks.count();
  upper.cells_before += cells_of(lower.blocks).count();
  return {lower, upper};
}

int Blocks::rank_at(GlobalIndex cells_before) const
{
  return rank_of_cell(cells_before, IndexBox{{}, n_cells}.count(), n_ranks);
}

int Blocks::owner_of(const Node &leaf) const
{
  return rank_at(leaf.cells_before + cells_of(leaf.blocks).count() / 2);
}

void Blocks::collect(const Node &node, int rank, std::vector<Node> &leaves) const
{
  const GlobalIndex last_cell = node.cells_before + cells_of(node.blocks).count() - 1;
  if (rank < rank_at(node.cells_before) || rank > rank_at(last_cell))
    return;
  if (node.blocks.count() > 1)
    for (const Node &half : halves(node))
      collect(half, rank, leaves);
  else if (owner_of(node) == rank)
    leaves.push_back(node);
}

std::vector<Blocks::Node> Blocks::leaves_of(int rank) const
{
  std::vector<Node> leaves;
  collect({all(), {}}, rank, leaves);
  return leaves;
}

} // namespace curlew::mesh
