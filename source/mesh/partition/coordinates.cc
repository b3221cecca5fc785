#include "bisection.h"
#include "lloyd.h"
#include "mesh/hash.h"

#include <algorithm>
#include <map>

namespace curlew::mesh {
namespace {

constexpr int smoothing_sweeps = 12;
constexpr double allowed_imbalance = 0.25; ///< how far smoothing may move a size from the mean

std::vector<int> part_sizes(const Partition &partition)
{
  std::vector<int> sizes(partition.n_parts());
  for (const int part : partition.part_of_cell)
    ++sizes[part];
  return sizes;
}

struct Move {
  int part = -1; ///< the other part with which the cell shares the most faces; -1 if none
  int gain = -1; ///< by how many faces the interface would shrink
};

Move best_move(const DualGraph &graph, std::span<const int> part_of, int cell)
{
  std::array<int, 6> others{};
  int n_others = 0, n_own = 0;
  for (const int neighbour : graph.of(cell)) {
    if (neighbour < 0)
      continue;
    others[n_others] = part_of[neighbour];
    ++(part_of[neighbour] == part_of[cell] ? n_own : n_others);
  }
  Move best;
  for (int i = 0; i < n_others && n_others >= n_own; ++i) {
    const int gain = std::count(others.begin() + i, others.begin() + n_others, others[i]) - n_own;
    if (gain > best.gain)
      best = {others[i], gain};
  }
  return best;
}

/// Moves cells across the interface wherever that does not enlarge it. The moves without gain are
/// made at random: they let the interface wander until it finds a way to shrink.
void smooth(const DualGraph &graph, Partition &partition)
{
  std::vector<int> &part_of = partition.part_of_cell;
  std::vector<int> sizes = part_sizes(partition);
  const double mean_size = double(graph.n_cells()) / partition.n_parts();
  std::vector<char> may_move(graph.n_cells(), 1);

  for (int sweep = 0; sweep < smoothing_sweeps; ++sweep)
    for (int cell = 0; cell < std::ssize(may_move); ++cell) {
      if (may_move[cell] == 0)
        continue;
      const Move move = best_move(graph, part_of, cell);
      may_move[cell] = move.gain >= 0 ? 1 : 0;
      if (move.gain < 0 || (move.gain == 0 && hash(sweep, cell) % 4 == 0) ||
          sizes[part_of[cell]] - 1 < (1 - allowed_imbalance) * mean_size ||
          sizes[move.part] + 1 > (1 + allowed_imbalance) * mean_size)
        continue;
      --sizes[part_of[cell]];
      ++sizes[move.part];
      part_of[cell] = move.part;
      for (const int neighbour : graph.of(cell))
        if (neighbour >= 0)
          may_move[neighbour] = 1;
    }
}

/// Lists the cells that `seed` reaches within its part, and marks them as seen.
void flood(const DualGraph &graph, std::span<const int> part_of, int seed, std::vector<char> &seen,
           std::vector<int> &cells)
{
  cells.assign(1, seed);
  seen[seed] = 1;
  for (std::size_t i = 0; i < cells.size(); ++i)
    for (const int neighbour : graph.of(cells[i]))
      if (neighbour >= 0 && seen[neighbour] == 0 && part_of[neighbour] == part_of[seed]) {
        seen[neighbour] = 1;
        cells.push_back(neighbour);
      }
}

/// A plane through a body that is not convex cuts off islands. Each small one joins the part with
/// which it shares the most faces.
void absorb_islands(const DualGraph &graph, Partition &partition)
{
  std::vector<int> &part_of = partition.part_of_cell;
  const std::vector<int> sizes = part_sizes(partition);
  std::vector<char> seen(graph.n_cells());
  std::vector<int> island;
  for (int seed = 0; seed < std::ssize(seen); ++seed) {
    if (seen[seed] != 0)
      continue;
    flood(graph, part_of, seed, seen, island);
    if (3 * std::ssize(island) > sizes[part_of[seed]])
      continue;
    std::map<int, int> shared_faces{{part_of[seed], 0}};
    for (const int cell : island)
      for (const int neighbour : graph.of(cell))
        if (neighbour >= 0 && part_of[neighbour] != part_of[seed])
          ++shared_faces[part_of[neighbour]];
    const int host =
        std::ranges::max_element(shared_faces, {}, [](auto entry) { return entry.second; })->first;
    for (const int cell : island)
      part_of[cell] = host;
  }
}

} // namespace

Partition partition_by_coordinates(const DualGraph &graph, std::span<const Point> centres,
                                   int n_parts)
{
  Partition partition = bisect_coordinates(graph, centres, n_parts);
  if (partition.n_parts() > 1) {
    round_parts(graph, centres, allowed_imbalance, partition);
    smooth(graph, partition);
    absorb_islands(graph, partition);
    sort_parts(partition);
  }
  return partition;
}

} // namespace curlew::mesh
