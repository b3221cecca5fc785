#pragma once

#include <bit>
#include <cstdint>

namespace curlew::mesh {

/// Folds a value into a hash, with the finaliser of SplitMix64. Unlike std::hash and the standard
/// distributions, it gives the same numbers on every platform.
constexpr std::uint64_t hash(std::uint64_t state, std::uint64_t value)
{
  std::uint64_t bits = state + 0x9e3779b97f4a7c15 * (value + 1);
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

constexpr std::uint64_t hash_real(std::uint64_t state, double value)
{
  return hash(state, std::bit_cast<std::uint64_t>(value));
}

/// A hash as a number in [0, 1).
constexpr double unit_interval(std::uint64_t bits)
{
  return static_cast<double>(bits >> 11) * 0x1p-53;
}

} // namespace curlew::mesh
