#pragma once

#include <curlew/results/fields.h>

#include <cstdint>
#include <string_view>

namespace curlew::results {

/// Consecutive cells of a source, as the arrays that both file formats store.
struct Batch {
  std::vector<Point> points;
  std::vector<mesh::CellType> pieces;
  std::vector<std::uint32_t> corners;      ///< of each piece, as indices of `points`
  std::vector<std::vector<double>> values; ///< by field, then point after point
};

/// Samples this rank's cells in batches of some 65,000 points, which bounds the memory.
void for_each_batch(const FieldSource &source, const std::function<void(Batch &)> &visit);

template <typename T>
std::string_view raw_bytes(const std::vector<T> &values)
{
  return {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(T)};
}

} // namespace curlew::results
