#include "octrees.h"

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/directory.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <unordered_map>

namespace curlew::mesh {

Octrees::Octrees(MPI_Comm communicator, const Leaves &roots) : comm(communicator)
{
  parallel::collectively(comm, [] { DealII::load(); });
  struct Corner {
    GlobalIndex slot, id;
    Point place;
  };
  std::vector<Corner> own;
  for (const Leaf &root : roots)
    for (int v = 0; v < 8; ++v)
      own.push_back({8 * root.root + v, root.vertices[v], root.nodes[v]});
  std::vector<Corner> all = parallel::gather_everywhere(comm, own);
  std::ranges::sort(all, {}, &Corner::slot);

  std::unordered_map<GlobalIndex, unsigned> indices;
  root_vertices.resize(all.size() / 8);
  for (const Corner &corner : all) {
    const auto [entry, is_new] = indices.try_emplace(corner.id, points.size());
    if (is_new)
      points.push_back(corner.place);
    root_vertices[corner.slot / 8][corner.slot % 8] = entry->second;
  }
}

void Octrees::list_own_keys()
{
  own_keys.clear();
  for (const auto &[root, path] : trees->cells())
    own_keys.push_back(cell_key(root, path));
}

bool Octrees::split_all_but(std::span<const GlobalIndex> keys)
{
  const std::vector<char> stays = parallel::are_offered(comm, own_keys, keys);
  if (!parallel::any(comm, std::ranges::count(stays, 0) > 0))
    return false;
  trees->split_all_but(stays);
  list_own_keys();
  return true;
}

void Octrees::refine(const LeafSplitter &splitter, Leaves &leaves)
{
  std::vector<GlobalIndex> keys, unmarked_keys;
  for (const Leaf &leaf : leaves) {
    keys.push_back(leaf.key());
    if (leaf.pending == 0)
      unmarked_keys.push_back(keys.back());
  }

  // The trees are grown anew unless their cells are these leaves.
  const auto is_behind_or_ahead = [&] {
    return parallel::any(comm,
                         std::ranges::count(parallel::are_offered(comm, keys, own_keys), 0) > 0);
  };
  if (!trees || is_behind_or_ahead()) {
    trees.reset();
    trees = DealII::load().forest(comm, points, root_vertices);
    list_own_keys();
    while (split_all_but(keys)) {
    }
  }

  split_all_but(unmarked_keys);
  const std::vector<char> stays = parallel::are_offered(comm, keys, own_keys);
  Leaves result;
  for (std::size_t k = 0; k < leaves.size(); ++k)
    if (stays[k] != 0)
      result.push_back(std::move(leaves[k]));
    else
      for (int corner = 0; corner < 8; ++corner)
        result.push_back(splitter.octant(leaves[k], corner));
  leaves = std::move(result);
}

} // namespace curlew::mesh
