#include <curlew/parallel/collectives.h>
#include <curlew/parallel/messages.h>

#include <algorithm>

namespace curlew::parallel {
namespace {

constexpr int tag = 7001;

/// MPI counts are `int`, so a longer message travels in pieces, which arrive in order.
constexpr std::size_t piece = std::size_t{1} << 30;

void receive_if_any(MPI_Comm comm, Mail &incoming)
{
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, tag, comm, &arrived, &status);
  if (arrived == 0)
    return;
  int count = 0;
  MPI_Get_count(&status, MPI_BYTE, &count);
  auto &bytes = incoming[status.MPI_SOURCE].bytes;
  const std::size_t end = bytes.size();
  bytes.resize(end + count);
  MPI_Recv(bytes.data() + end, count, MPI_BYTE, status.MPI_SOURCE, tag, comm, MPI_STATUS_IGNORE);
}

} // namespace

Mail deliver(MPI_Comm comm, Mail outgoing)
{
  Mail incoming;
  incoming.insert(outgoing.extract(rank(comm)));

  std::vector<MPI_Request> sends;
  for (auto &[receiver, message] : outgoing)
    for (std::size_t start = 0; start < message.bytes.size(); start += piece)
      MPI_Issend(message.bytes.data() + start,
                 static_cast<int>(std::min(piece, message.bytes.size() - start)), MPI_BYTE,
                 receiver, tag, comm, &sends.emplace_back());

  for (int sent = 0; sent == 0;) {
    receive_if_any(comm, incoming);
    MPI_Testall(static_cast<int>(sends.size()), sends.data(), &sent, MPI_STATUSES_IGNORE);
  }
  MPI_Request everyone_sent = MPI_REQUEST_NULL;
  MPI_Ibarrier(comm, &everyone_sent);
  for (int done = 0; done == 0;) {
    receive_if_any(comm, incoming);
    MPI_Test(&everyone_sent, &done, MPI_STATUS_IGNORE);
  }
  MPI_Barrier(comm); // keeps a fast rank's next delivery out of a slow rank's present one
  return incoming;
}

} // namespace curlew::parallel
