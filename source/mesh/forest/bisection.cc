#include "bisection.h"

#include <curlew/parallel/directory.h>
#include <curlew/parallel/hash.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace curlew::mesh {
namespace {

constexpr unsigned both_ends(int a, int b)
{
  return 1U << a | 1U << b;
}

/// The edges at which a leaf may be bisected. Those of a section's prism are the edges of its base.
std::span<const std::array<int, 2>> edges_to_cut(const Leaf &leaf)
{
  static constexpr std::array<std::array<int, 2>, 3> base_edges{{{0, 1}, {0, 2}, {1, 2}}};
  return leaf.type == CellType::prism ? base_edges : reference_cell(CellType::tetrahedron).edges;
}

/// All cells order their edges alike, and so cut a common face alike. Single precision makes
/// lengths equal that differ by round-off, and the ids then decide.
std::array<int, 2> longest_edge(const Leaf &leaf)
{
  return std::ranges::max(edges_to_cut(leaf), {}, [&](const auto &edge) {
    const auto [a, b] = edge;
    const auto [low, high] = std::minmax(leaf.vertices[a], leaf.vertices[b]);
    return std::tuple(static_cast<float>(norm(leaf.straight[a] - leaf.straight[b])), low, high);
  });
}

class Bisector {
public:
  Bisector(MPI_Comm the_comm, const LeafSplitter &the_splitter, Leaves first)
      : comm(the_comm), splitter(the_splitter), leaves(std::move(first)), successors(leaves.size()),
        last_cuts(std::bit_ceil(8 * leaves.size()))
  {
    std::iota(successors.begin(), successors.end(), 1);
    if (!leaves.empty())
      successors.back() = -1;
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
  bool sweep()
  {
    const std::size_t n_cut = middles.size(), n_old = leaves.size();
    ++n_sweeps;
    for (std::size_t place = 0; place < leaves.size(); ++place)
      if (place >= n_old || leaves[place].pending > 0 || is_near_new_cuts(leaves[place]))
        while (leaves[place].pending > 0 || has_cut_edge(leaves[place]))
          split(place);
    return middles.size() > n_cut;
  }

  /// Sends the newly cut edges to the ranks that may have them too. Returns whether any rank sent
  /// one.
  bool exchange()
  {
    const bool has_news = parallel::any(comm, !news.empty());
    for (auto &[rank, message] : parallel::deliver(comm, std::exchange(news, {})))
      while (!message.exhausted())
        note(message.read<CutEdge>());
    return has_news;
  }

  Leaves finish() &&
  {
    Leaves ordered;
    ordered.reserve(leaves.size());
    for (int place = 0; ordered.size() < leaves.size(); place = successors[place])
      ordered.push_back(std::move(leaves[place]));
    return ordered;
  }

private:
  struct CutEdge {
    GlobalIndex a, b, middle;
  };

  int &last_cut_at(GlobalIndex vertex)
  {
    return last_cuts[parallel::scramble(vertex) & (last_cuts.size() - 1)];
  }

  /// Records that an edge is cut. Returns false if that was known.
  bool note(const CutEdge &edge)
  {
    if (!middles.insert(edge.middle).second)
      return false;
    last_cut_at(edge.a) = last_cut_at(edge.b) = n_sweeps;
    return true;
  }

  /// Whether edges were lately cut at two of the leaf's vertices. This quick test spares most
  /// leaves the search for their edges.
  bool is_near_new_cuts(const Leaf &leaf)
  {
    return std::count_if(leaf.vertices.begin(), leaf.vertices.begin() + 4, [&](GlobalIndex vertex) {
             return last_cut_at(vertex) >= n_sweeps - 1;
           }) >= 2;
  }

  bool has_cut_edge(const Leaf &leaf) const
  {
    return std::ranges::any_of(edges_to_cut(leaf), [&](const auto &edge) {
      return middles.contains(centre_id(leaf, both_ends(edge[0], edge[1])));
    });
  }

  void split(std::size_t place)
  {
    const Leaf parent = std::move(leaves[place]);
    const auto [a, b] = longest_edge(parent);
    cut_edge(parent, a, b);
    leaves[place] = splitter.half(parent, a, b);
    const int successor = std::exchange(successors[place], static_cast<int>(leaves.size()));
    leaves.push_back(splitter.half(parent, b, a));
    successors.push_back(successor);
  }

  void cut_edge(const Leaf &leaf, int a, int b)
  {
    const CutEdge edge{leaf.vertices[a], leaf.vertices[b], centre_id(leaf, both_ends(a, b))};
    const bool is_new = note(edge);
    const auto a_sharers = sharers.find(edge.a), b_sharers = sharers.find(edge.b);
    if (a_sharers == sharers.end() || b_sharers == sharers.end())
      return;
    std::vector<int> common;
    std::ranges::set_intersection(a_sharers->second, b_sharers->second, std::back_inserter(common));
    for (const int rank : common)
      if (is_new)
        news[rank].write(edge);
    sharers[edge.middle] = std::move(common);
  }

  MPI_Comm comm;
  const LeafSplitter &splitter;
  Leaves leaves;

  /// For each leaf, the next one in the order that keeps the descendants of a cell together.
  std::vector<int> successors;

  int n_sweeps = 1;
  std::vector<int> last_cuts; ///< by a hash of a vertex, the last sweep to cut an edge there
  std::unordered_set<GlobalIndex> middles;                   ///< of the edges that are cut
  std::unordered_map<GlobalIndex, std::vector<int>> sharers; ///< the ranks that may have a vertex
  parallel::Mail news;
};

} // namespace

void bisect(MPI_Comm comm, const LeafSplitter &splitter, Leaves &leaves)
{
  Bisector bisector(comm, splitter, std::move(leaves));
  do {
    while (bisector.sweep()) {
    }
  } while (bisector.exchange());
  leaves = std::move(bisector).finish();
}

} // namespace curlew::mesh
