#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace curlew::linalg {

/// For each column of a matrix, the rows that are not zero. Use it within simd::run, where
/// counting bits is one instruction.
class BitMatrix {
public:
  BitMatrix(int n_rows, int n_columns) : words((n_rows + 63) / 64), bits(words * n_columns) {}

  void set(int row, int column) { word_of(row, column) |= bit(row); }
  void clear(int column) { std::fill_n(bits.begin() + column * words, words, 0); }

  /// Sets in `column` all the rows of `source`, and clears those of `excluded`'s only column.
  /// Returns how many it then has.
  int unite(int column, int source, const BitMatrix &excluded)
  {
    std::uint64_t *to = &bits[column * words];
    const std::uint64_t *from = &bits[source * words], *without = excluded.bits.data();
    int count = 0;
    for (std::size_t word = 0, n = words; word < n; ++word) {
      to[word] = (to[word] | from[word]) & ~without[word];
      count += std::popcount(to[word]);
    }
    return count;
  }

  /// Calls visit(row) for the rows before `limit`, ascending.
  template <typename Visit>
  void for_rows(int column, int limit, const Visit &visit) const
  {
    for (int row = 0; row < limit; row += 64) {
      std::uint64_t rest = bits[column * words + row / 64];
      if (limit - row < 64)
        rest &= bit(limit) - 1;
      for (; rest != 0; rest &= rest - 1)
        visit(row + std::countr_zero(rest));
    }
  }

private:
  static std::uint64_t bit(unsigned row) { return std::uint64_t{1} << (row % 64); }
  std::uint64_t &word_of(unsigned row, int column) { return bits[column * words + row / 64]; }

  std::size_t words;
  std::vector<std::uint64_t> bits;
};

} // namespace curlew::linalg
