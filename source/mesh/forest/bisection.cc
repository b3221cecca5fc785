#include "bisection.h"

#include <curlew/parallel/directory.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace curlew::mesh {
namespace {

constexpr unsigned both_ends(int a, int b)
{
  return 1U << a | 1U << b;
}

/// All cells order their edges alike, and so cut a common face alike. Single precision makes
/// lengths equal that differ by round-off, and the ids then decide.
std::array<int, 2> longest_edge(const Leaf &leaf)
{
  return std::ranges::max(reference_cell(CellType::tetrahedron).edges, {}, [&](const auto &edge) {
    const auto [a, b] = edge;
    const auto [low, high] = std::minmax(leaf.vertices[a], leaf.vertices[b]);
    return std::tuple(static_cast<float>(norm(leaf.straight[a] - leaf.straight[b])), low, high);
  });
}

class Bisector {
public:
  Bisector(MPI_Comm the_comm, const LeafSplitter &the_splitter, const Leaves &leaves)
      : comm(the_comm), splitter(the_splitter)
  {
    if (parallel::size(comm) == 1)
      return;
    std::vector<GlobalIndex> ids;
    for (const Leaf &leaf : leaves)
      ids.insert(ids.end(), leaf.vertices.begin(), leaf.vertices.begin() + 4);
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    for (const auto &[rank, places] : parallel::common_keys(comm, ids))
      for (const int place : places)
        sharers[ids[place]].push_back(rank);
  }

  /// Returns whether this rank has cut a further edge.
  bool sweep(Leaves &leaves)
  {
    const std::size_t n_before = middles.size();
    Leaves result;
    result.reserve(leaves.size());
    for (Leaf &leaf : leaves)
      descend(std::move(leaf), result);
    leaves = std::move(result);
    return middles.size() > n_before;
  }

  /// Tells the ranks that may have them of the edges cut since. Returns whether there were any.
  bool exchange()
  {
    const bool has_news = parallel::any(comm, !news.empty());
    for (auto &[rank, message] : parallel::deliver(comm, std::exchange(news, {})))
      while (!message.exhausted())
        middles.insert(message.read<GlobalIndex>());
    return has_news;
  }

private:
  bool has_cut_edge(const Leaf &leaf) const
  {
    return std::ranges::any_of(reference_cell(CellType::tetrahedron).edges, [&](const auto &edge) {
      return middles.contains(centre_id(leaf, both_ends(edge[0], edge[1])));
    });
  }

  void descend(Leaf leaf, Leaves &result)
  {
    if (leaf.pending == 0 && !has_cut_edge(leaf)) {
      result.push_back(std::move(leaf));
      return;
    }
    const auto [a, b] = longest_edge(leaf);
    cut_edge(leaf, a, b);
    descend(splitter.half(leaf, a, b), result);
    descend(splitter.half(leaf, b, a), result);
  }

  void cut_edge(const Leaf &leaf, int a, int b)
  {
    const GlobalIndex middle = centre_id(leaf, both_ends(a, b));
    const bool is_new = middles.insert(middle).second;
    const auto of_a = sharers.find(leaf.vertices[a]), of_b = sharers.find(leaf.vertices[b]);
    if (of_a == sharers.end() || of_b == sharers.end())
      return;
    std::vector<int> common;
    std::ranges::set_intersection(of_a->second, of_b->second, std::back_inserter(common));
    for (const int rank : common)
      if (is_new)
        news[rank].write(middle);
    sharers[middle] = std::move(common);
  }

  MPI_Comm comm;
  const LeafSplitter &splitter;
  std::unordered_set<GlobalIndex> middles;                   ///< of the edges that are cut
  std::unordered_map<GlobalIndex, std::vector<int>> sharers; ///< the ranks that may have a vertex
  parallel::Mail news;
};

} // namespace

void bisect(MPI_Comm comm, const LeafSplitter &splitter, Leaves &leaves)
{
  Bisector bisector(comm, splitter, leaves);
  do {
    while (bisector.sweep(leaves)) {
    }
  } while (bisector.exchange());
}

} // namespace curlew::mesh
