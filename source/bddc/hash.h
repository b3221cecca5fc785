#pragma once

#include <cstdint>

namespace curlew::bddc {

/// Folds a value into a hash, with the finaliser of Steele, Lea and Flood's SplitMix64.
constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t value)
{
  std::uint64_t z = (hash ^ value) + 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

} // namespace curlew::bddc
