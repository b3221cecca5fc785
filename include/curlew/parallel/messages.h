#pragma once

#include <mpi.h>

#include <cstddef>
#include <cstring>
#include <map>
#include <type_traits>
#include <vector>

namespace curlew::parallel {

/// Plain values and vectors of them, read back in the order in which they were written.
class Message {
public:
  template <typename T>
  void write(const T &value)
  {
    append(&value, 1);
  }

  template <typename T>
  void write(const std::vector<T> &values)
  {
    write(values.size());
    append(values.data(), values.size());
  }

  template <typename T>
  T read()
  {
    T value;
    extract(&value, 1);
    return value;
  }

  template <typename T>
  std::vector<T> read_vector()
  {
    std::vector<T> values(read<std::size_t>());
    extract(values.data(), values.size());
    return values;
  }

  bool exhausted() const { return cursor == bytes.size(); }

  /// Appends the values without their count, which the reader must know.
  template <typename T>
  void append(const T *values, std::size_t count)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const std::size_t end = bytes.size();
    bytes.resize(end + count * sizeof(T));
    if (count > 0)
      std::memcpy(bytes.data() + end, values, count * sizeof(T));
  }

  template <typename T>
  void extract(T *values, std::size_t count)
  {
    if (count > 0)
      std::memcpy(values, bytes.data() + cursor, count * sizeof(T));
    cursor += count * sizeof(T);
  }

  std::vector<std::byte> bytes;

private:
  std::size_t cursor = 0;
};

/// Messages by the rank that they go to, or came from.
using Mail = std::map<int, Message>;

/// Delivers each message, when the receivers do not know who writes to them. Collective, but data
/// travel only between the ranks named: the rest is two barriers (the non-blocking consensus of
/// Hoefler, Siebert and Lumsdaine).
Mail deliver(MPI_Comm comm, Mail outgoing);

} // namespace curlew::parallel
