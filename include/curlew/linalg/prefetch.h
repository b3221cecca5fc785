#pragma once

#include <cstddef>
#include <span>

namespace curlew::linalg {

/// Asks for data that will soon be read, which hides the memory's delay.
inline void prefetch(const void *address)
{
  __builtin_prefetch(address);
  asm volatile(""); // GCC drops a function that does nothing but prefetch
}

template <typename T>
void prefetch(std::span<T> data)
{
  constexpr std::size_t line = 64;
  const std::span<const std::byte> bytes = std::as_bytes(data);
  for (std::size_t k = 0; k < bytes.size(); k += line)
    prefetch(&bytes[k]);
}

} // namespace curlew::linalg
