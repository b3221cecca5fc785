#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace curlew::linalg {

/// A partition of the indices below a bound, whose sets are known by their lowest members.
class DisjointSets {
public:
  /// Each index starts in a set of its own.
  explicit DisjointSets(int size) : parents(size) { std::iota(parents.begin(), parents.end(), 0); }

  /// Puts each of these indices into a set of its own again. The other members of their former sets
  /// must not be used afterwards.
  void separate(std::span<const int> indices)
  {
    for (const int index : indices)
      parents[index] = index;
  }

  int lowest(int index)
  {
    while (parents[index] != index)
      index = parents[index] = parents[parents[index]];
    return index;
  }

  void join(int index, int other)
  {
    const int a = lowest(index), b = lowest(other);
    parents[std::max(a, b)] = std::min(a, b);
  }

private:
  std::vector<int> parents;
};

} // namespace curlew::linalg
