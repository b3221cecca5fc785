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
    cut_marked_edge(leaf);
    for (const int end : {0, 1})
      descend(splitter.half(leaf, end), result);
  }

  void cut_marked_edge(const Leaf &leaf)
  {
    const auto [a, b] = leaf.marks.edge;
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

Marks first_marks(const Leaf &leaf)
{
  // Single precision makes lengths equal that differ by round-off, and the ids then decide.
  const auto rank_of = [&](int a, int b) {
    const auto [low, high] = std::minmax(leaf.vertices[a], leaf.vertices[b]);
    return std::tuple(static_cast<float>(norm(leaf.nodes[a] - leaf.nodes[b])), low, high);
  };
  const auto longest_without = [&](int vertex) {
    std::array longest{-1, -1};
    for (const auto &[a, b] : reference_cell(CellType::tetrahedron).edges)
      if (a != vertex && b != vertex &&
          (longest[0] < 0 || rank_of(a, b) > rank_of(longest[0], longest[1])))
        longest = {a, b};
    return longest;
  };
  Marks marks;
  std::ranges::copy(longest_without(-1), marks.edge.begin());
  for (int face = 0; face < 4; ++face) {
    const auto [a, b] = longest_without(face);
    marks.peaks[face] = static_cast<std::int8_t>(6 - face - a - b);
  }
  return marks;
}

void bisect(MPI_Comm comm, const LeafSplitter &splitter, Leaves &leaves)
{
  Bisector bisector(comm, splitter, leaves);
  do {
    while (bisector.sweep(leaves)) {
    }
  } while (bisector.exchange());
}

} // namespace curlew::mesh
