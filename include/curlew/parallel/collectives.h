#pragma once

#include <mpi.h>

#include <cstdint>
#include <numeric>
#include <span>
#include <type_traits>
#include <vector>

namespace curlew {

/// Numbers something across all ranks. Indices within a rank are `int`.
using GlobalIndex = std::int64_t;

namespace parallel {

inline int rank(MPI_Comm comm)
{
  int result = 0;
  MPI_Comm_rank(comm, &result);
  return result;
}

inline int size(MPI_Comm comm)
{
  int result = 0;
  MPI_Comm_size(comm, &result);
  return result;
}

template <typename T>
MPI_Datatype datatype()
{
  if constexpr (std::is_same_v<T, double>)
    return MPI_DOUBLE;
  else if constexpr (std::is_same_v<T, int>)
    return MPI_INT;
  else {
    static_assert(std::is_integral_v<T> && sizeof(T) == 8);
    return std::is_signed_v<T> ? MPI_INT64_T : MPI_UINT64_T;
  }
}

/// Combines each entry over all ranks, in place.
template <typename T>
void reduce(MPI_Comm comm, std::span<T> values, MPI_Op operation)
{
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), datatype<T>(),
                operation, comm);
}

template <typename T>
T sum(MPI_Comm comm, T value)
{
  reduce(comm, std::span<T>(&value, 1), MPI_SUM);
  return value;
}

template <typename T>
T min(MPI_Comm comm, T value)
{
  reduce(comm, std::span<T>(&value, 1), MPI_MIN);
  return value;
}

template <typename T>
T max(MPI_Comm comm, T value)
{
  reduce(comm, std::span<T>(&value, 1), MPI_MAX);
  return value;
}

inline bool any(MPI_Comm comm, bool value)
{
  return max(comm, value ? 1 : 0) != 0;
}

/// The sum of `value` over the lower ranks.
inline GlobalIndex sum_below(MPI_Comm comm, GlobalIndex value)
{
  GlobalIndex inclusive = 0;
  MPI_Scan(&value, &inclusive, 1, MPI_INT64_T, MPI_SUM, comm);
  return inclusive - value;
}

/// Copies the root's string, or vector of plain values, to all ranks. It must be smaller than 2 GB.
template <typename Container>
void broadcast(MPI_Comm comm, Container &values, int root = 0)
{
  using Value = typename Container::value_type;
  static_assert(std::is_trivially_copyable_v<Value>);
  std::uint64_t count = values.size();
  MPI_Bcast(&count, 1, MPI_UINT64_T, root, comm);
  values.resize(count);
  MPI_Bcast(values.data(), static_cast<int>(count * sizeof(Value)), MPI_BYTE, root, comm);
}

/// The values of all ranks, on every rank. There must be fewer than 2^31 of them. Collective.
template <typename T>
std::vector<T> gather_everywhere(MPI_Comm comm, const std::vector<T> &own)
{
  std::vector<int> counts(size(comm)), starts(counts.size());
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

} // namespace parallel
} // namespace curlew
