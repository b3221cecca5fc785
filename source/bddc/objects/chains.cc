#include "chains.h"

#include <algorithm>
#include <numeric>

namespace curlew::bddc {

std::vector<Chain> split_into_chains(std::span<const Link> links)
{
  // End 2 k + i is vertex i of link k.
  const auto vertex = [&](int end) { return links[end / 2].vertices[end % 2]; };
  const auto corner = [&](int end) { return links[end / 2].corner[end % 2]; };
  std::vector<int> ends(2 * links.size());
  std::iota(ends.begin(), ends.end(), 0);
  std::ranges::sort(ends, {}, [&](int end) { return std::pair(vertex(end), end); });

  constexpr int no_edge = -1;
  std::vector<int> continuation(ends.size(), no_edge);
  for (auto first = ends.begin(), last = first; first != ends.end(); first = last) {
    last = std::find_if(first, ends.end(), [&](int end) { return vertex(end) != vertex(*first); });
    if (last - first == 2 && !corner(first[0]) && !corner(first[1])) {
      continuation[first[0]] = first[1];
      continuation[first[1]] = first[0];
    }
  }

  std::vector<Chain> chains;
  std::vector<bool> taken(links.size());
  for (const bool loops : {false, true})
    for (const int start : ends)
      if (!taken[start / 2] && (loops || continuation[start] == no_edge)) {
        Chain &chain = chains.emplace_back();
        for (int end = start; end != no_edge && !taken[end / 2]; end = continuation[end ^ 1]) {
          taken[end / 2] = true;
          chain.push_back({end / 2, end % 2 == 0});
        }
      }
  return chains;
}

} // namespace curlew::bddc
