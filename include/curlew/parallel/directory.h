#pragma once

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/hash.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <cassert>
#include <span>
#include <vector>

/// Ranks may know a thing by the same key without knowing of each other. They then meet at a rank
/// that the key picks, its *keeper*. All functions are collective.
namespace curlew::parallel {

inline int keeper_of(GlobalIndex key, int n_ranks)
{
  return static_cast<int>(scramble(static_cast<std::uint64_t>(key)) % n_ranks);
}

/// Replaces each value by operation(operation(a, b), c) and so on, over all that have its key on
/// any rank.
template <typename T, typename Operation>
void combine_by_key(MPI_Comm comm, std::span<const GlobalIndex> keys, std::vector<T> &values,
                    Operation operation)
{
  assert(keys.size() == values.size());
  const int n_ranks = size(comm);
  Mail mail;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    Message &message = mail[keeper_of(keys[k], n_ranks)];
    message.write(keys[k]);
    message.write(values[k]);
  }

  std::vector<std::pair<GlobalIndex, std::size_t>> order;
  std::vector<T> kept;
  std::map<int, std::pair<std::size_t, std::size_t>> ranges;
  for (auto &[sender, message] : deliver(comm, std::move(mail))) {
    const std::size_t first = kept.size();
    while (!message.exhausted()) {
      order.emplace_back(message.template read<GlobalIndex>(), kept.size());
      kept.push_back(message.template read<T>());
    }
    ranges[sender] = {first, kept.size() - first};
  }
  std::ranges::sort(order);
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    T result = kept[order[first].second];
    for (end = first + 1; end < order.size() && order[end].first == order[first].first; ++end)
      result = static_cast<T>(operation(result, kept[order[end].second]));
    for (std::size_t k = first; k < end; ++k)
      kept[order[k].second] = result;
  }

  Mail answers;
  for (const auto &[sender, range] : ranges)
    answers[sender].append(&kept[range.first], range.second);
  answers = deliver(comm, std::move(answers));
  for (std::size_t k = 0; k < keys.size(); ++k)
    values[k] = answers[keeper_of(keys[k], n_ranks)].template read<T>();
}

/// Whether any rank offers each of the keys that this one asks for.
std::vector<char> are_offered(MPI_Comm comm, std::span<const GlobalIndex> asked,
                              std::span<const GlobalIndex> offered);

/// For each other rank that has some of this one's keys, lists the places of those keys in
/// ascending order of the key. Keys must differ within a rank; negative ones are left out.
std::map<int, std::vector<int>> common_keys(MPI_Comm comm, std::span<const GlobalIndex> keys);

} // namespace curlew::parallel
