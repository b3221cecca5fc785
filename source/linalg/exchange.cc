#include <curlew/linalg/exchange.h>

#include <algorithm>

namespace curlew::linalg {

Exchange::Exchange(MPI_Comm communicator, const Shared &shared) : comm(communicator)
{
  int from_lower_ranks = 0;
  for (const auto &[rank, list] : shared) {
    if (list.empty())
      continue;
    neighbours.push_back({rank, static_cast<int>(entries.size()), static_cast<int>(list.size())});
    entries.insert(entries.end(), list.begin(), list.end());
    if (rank < parallel::rank(comm))
      from_lower_ranks = static_cast<int>(entries.size());
  }
  if (entries.empty())
    return;
  outgoing.resize(entries.size() * sizeof(double));
  incoming.resize(outgoing.size());
  requests.resize(2 * neighbours.size());

  const int n = static_cast<int>(entries.size());
  std::vector<bool> begun(std::ranges::max(entries) + 1), own_taken(begun.size());
  const auto add_term = [&](int place, bool own) {
    terms.push_back({place, own, !begun[entries[place]]});
    begun[entries[place]] = true;
  };
  for (int place = 0; place < from_lower_ranks; ++place)
    add_term(place, false);
  for (int place = 0; place < n; ++place)
    if (!own_taken[entries[place]]) {
      own_taken[entries[place]] = true;
      add_term(place, true);
    }
  for (int place = from_lower_ranks; place < n; ++place)
    add_term(place, false);
}

void Exchange::swap_buffers() const
{
  constexpr int tag = 7002;
  MPI_Request *request = requests.data();
  for (const auto &[rank, start, count] : neighbours) {
    const std::size_t offset = start * sizeof(double);
    MPI_Irecv(incoming.data() + offset, count, MPI_UINT64_T, rank, tag, comm, request++);
    MPI_Isend(outgoing.data() + offset, count, MPI_UINT64_T, rank, tag, comm, request++);
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

} // namespace curlew::linalg
