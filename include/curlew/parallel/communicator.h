#pragma once

#include <mpi.h>

#include <utility>

namespace curlew::parallel {

/// Owns a communicator of some of another's ranks. Its messages never meet the other's.
class Communicator {
public:
  Communicator() = default;

  /// Collective on the parent. Null on the ranks that do not join.
  Communicator(MPI_Comm parent, bool join)
  {
    MPI_Comm_split(parent, join ? 0 : MPI_UNDEFINED, 0, &comm);
  }

  Communicator(Communicator &&other) noexcept : comm(std::exchange(other.comm, MPI_COMM_NULL)) {}

  Communicator &operator=(Communicator &&other) noexcept
  {
    std::swap(comm, other.comm);
    return *this;
  }

  ~Communicator()
  {
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (comm != MPI_COMM_NULL && finalized == 0)
      MPI_Comm_free(&comm);
  }

  MPI_Comm get() const { return comm; }
  bool is_member() const { return comm != MPI_COMM_NULL; }

private:
  MPI_Comm comm = MPI_COMM_NULL;
};

} // namespace curlew::parallel
