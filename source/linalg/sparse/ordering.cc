#include "ordering.h"

#include <curlew/linalg/elimination_tree.h>
#include <curlew/linalg/simd.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace curlew::linalg {

// A neighbour that the pivot leaves with no neighbours but the pivot's own goes with it.
Supernodes minimum_degree(BitMatrix graph, int n, int n_free)
{
  constexpr int radix = EliminationTree::most_unknowns, gone = std::numeric_limits<int>::max();
  IndexLists pivots;
  std::vector<int> sizes, neighbours(n_free);
  std::vector<int> keys(n_free); // the degree times the radix, plus the unknown
  BitMatrix eliminated(n, 1);
  pivots.entries.reserve(n_free);
  simd::run([&](auto) {
    for (int k = 0; k < n_free; ++k)
      keys[k] = graph.unite(k, k, eliminated) * radix + k;
    while (std::ssize(pivots.entries) < n_free) {
      int least = gone;
      for (const int key : keys)
        least = std::min(least, key);
      const int pivot = least % radix, size = graph.unite(pivot, pivot, eliminated);
      pivots.entries.push_back(pivot);
      std::size_t n_neighbours = 0;
      graph.for_rows(pivot, n_free, [&](int neighbour) {
        const int degree = graph.unite(neighbour, pivot, eliminated);
        keys[neighbour] = degree * radix + neighbour;
        if (degree > size)
          neighbours[n_neighbours++] = neighbour;
        else if (neighbour != pivot)
          pivots.entries.push_back(neighbour);
      });
      pivots.close_list();
      sizes.push_back(size);

      const std::span<const int> group = pivots[pivots.size() - 1];
      for (const int unknown : group) {
        keys[unknown] = gone;
        eliminated.set(unknown, 0);
      }
      for (const int neighbour : std::span(neighbours).first(n_neighbours))
        keys[neighbour] -= static_cast<int>(group.size()) * radix;
    }
  });
  return {std::move(pivots), std::move(sizes), std::move(graph)};
}

} // namespace curlew::linalg
