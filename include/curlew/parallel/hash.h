#pragma once

#include <cstdint>

// Hashes that all ranks agree on. Unlike std::hash and the standard distributions, they are the
// same on every platform.

namespace curlew::parallel {

/// The increment of Steele, Lea and Flood's SplitMix64: 2^64 over the golden ratio.
constexpr std::uint64_t golden_gamma = 0x9e3779b97f4a7c15;

/// The finaliser of SplitMix64: a bijection in which every bit affects all others.
constexpr std::uint64_t scramble(std::uint64_t bits)
{
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

} // namespace curlew::parallel
