#pragma once

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/hash.h>

#include <bit>
#include <cstdint>

namespace curlew::mesh {

/// Folds a value into a hash. Distortions, random layouts, partitions and stored fingerprints all
/// change if this function does.
constexpr std::uint64_t hash(std::uint64_t state, std::uint64_t value)
{
  return parallel::scramble(state + parallel::golden_gamma * (value + 1));
}

constexpr std::uint64_t hash_real(std::uint64_t state, double value)
{
  return hash(state, std::bit_cast<std::uint64_t>(value));
}

/// A hash as an id or a key, which must not be negative.
constexpr GlobalIndex as_key(std::uint64_t bits)
{
  return static_cast<GlobalIndex>(bits >> 1);
}

/// A key for the edge between the vertices with these ids, in either order.
constexpr GlobalIndex edge_key(GlobalIndex first, GlobalIndex second)
{
  return as_key(hash(0, first) + hash(0, second));
}

/// A hash as a number in [0, 1).
constexpr double unit_interval(std::uint64_t bits)
{
  return static_cast<double>(bits >> 11) * 0x1p-53;
}

} // namespace curlew::mesh
