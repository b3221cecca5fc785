#include <curlew/parallel/directory.h>

#include <array>
#include <functional>

namespace curlew::parallel {

std::vector<char> are_offered(MPI_Comm comm, std::span<const GlobalIndex> asked,
                              std::span<const GlobalIndex> offered)
{
  std::vector<GlobalIndex> keys(asked.begin(), asked.end());
  keys.insert(keys.end(), offered.begin(), offered.end());
  std::vector<char> found(asked.size(), 0);
  found.resize(keys.size(), 1);
  combine_by_key(comm, keys, found, std::bit_or());
  found.resize(asked.size());
  return found;
}

std::map<int, std::vector<int>> common_keys(MPI_Comm comm, std::span<const GlobalIndex> keys)
{
  struct Holder {
    GlobalIndex key;
    int rank, place;
  };
  const int n_ranks = size(comm), own_rank = rank(comm);
  if (n_ranks == 1)
    return {};
  Mail mail;
  for (int place = 0; place < std::ssize(keys); ++place)
    if (keys[place] >= 0)
      mail[keeper_of(keys[place], n_ranks)].write(Holder{keys[place], own_rank, place});

  std::vector<Holder> holders;
  for (auto &[sender, message] : deliver(comm, std::move(mail)))
    while (!message.exhausted())
      holders.push_back(message.read<Holder>());
  std::ranges::sort(holders, {}, &Holder::key);
  Mail answers;
  for (std::size_t first = 0, end = 0; first < holders.size(); first = end) {
    while (end < holders.size() && holders[end].key == holders[first].key)
      ++end;
    for (std::size_t to = first; to < end; ++to)
      for (std::size_t other = first; other < end; ++other)
        if (other != to)
          answers[holders[to].rank].write(std::array{holders[other].rank, holders[to].place});
  }

  std::map<int, std::vector<int>> common;
  for (auto &[keeper, message] : deliver(comm, std::move(answers)))
    while (!message.exhausted()) {
      const auto [other, place] = message.read<std::array<int, 2>>();
      common[other].push_back(place);
    }
  for (auto &[other, places] : common)
    std::ranges::sort(places, {}, [&](int place) { return keys[place]; });
  return common;
}

} // namespace curlew::parallel
