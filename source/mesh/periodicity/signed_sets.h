#pragma once

#include <curlew/linalg/disjoint_sets.h>

namespace curlew::mesh {

/// Sets of values that are equal up to their signs.
class SignedSets {
public:
  explicit SignedSets(int size) : doubled(2 * size) {}

  /// Says that a = sign * b.
  void join(int a, int b, int sign)
  {
    const int flip = sign < 0 ? 1 : 0;
    doubled.join(2 * a, 2 * b + flip);
    doubled.join(2 * a + 1, 2 * b + 1 - flip);
  }

  int lowest(int index) { return doubled.lowest(2 * index) / 2; }

  /// The sign of a value relative to the lowest of its set. It is zero if the values of that set
  /// are their own opposites.
  int sign(int index)
  {
    const int own = doubled.lowest(2 * index);
    return own == doubled.lowest(2 * index + 1) ? 0 : own % 2 == 0 ? 1 : -1;
  }

private:
  linalg::DisjointSets doubled; ///< each value, and then its opposite
};

} // namespace curlew::mesh
