#pragma once

#include <curlew/linalg/matrix.h>
#include <curlew/linalg/split_sparse.h>

#include <cstdint>

namespace curlew::linalg {

/// A copy of some rows and columns of a small sparse matrix, for products in an iteration. Those
/// write each row once, and take rows of one length after each other, which makes them several
/// times faster than products with the whole triangle.
class Submatrix {
public:
  static constexpr int largest = 65535; ///< of the whole matrix

  /// Each unknown is on the side 0 or 1. Takes the rows of one side and the columns of one.
  void assign(const SplitMatrix &whole, std::span<const std::uint8_t> sides, int row_side,
              int column_side);

  /// y += factor A x, in the numbering of the whole. If the sides differ, y may be x.
  void add_product(double factor, const Split<std::span<const double>> &x,
                   const SplitSpan &y) const;

  std::size_t bytes() const;

private:
  struct Row {
    std::uint16_t number, length;
  };

  template <int PartsOfA, int PartsOfX>
  void multiply(double factor, const Split<std::span<const double>> &x, const SplitSpan &y) const;

  std::vector<Row> rows; ///< those with entries, the shortest first
  Buffer<std::uint16_t> columns;
  Split<Buffer<double>> values;
};

} // namespace curlew::linalg
