#pragma once

#include <curlew/parallel/collectives.h>

#include <numeric>
#include <vector>

namespace curlew::mesh {

/// The values of all ranks, on every rank. There must be fewer than 2^31 of them. Collective.
template <typename T>
std::vector<T> gather_everywhere(MPI_Comm comm, const std::vector<T> &own)
{
  std::vector<int> counts(parallel::size(comm)), starts(counts.size());
  const int count = static_cast<int>(own.size());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<T> all(starts.back() + counts.back());
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(T), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Allgatherv(own.data(), count, type, all.data(), counts.data(), starts.data(), type, comm);
  MPI_Type_free(&type);
  return all;
}

} // namespace curlew::mesh
