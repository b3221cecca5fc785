#include <curlew/linalg/matrix.h>

#include <algorithm>

namespace curlew::linalg {

void Matrix::resize(int n_rows, int n_columns)
{
  height = n_rows;
  width = n_columns;
  // An odd number of cache lines per column spreads a row over all cache sets.
  leading = padded(n_rows) | tile;
  // The spare tile is read by views that start within a tile.
  const std::size_t size = static_cast<std::size_t>(leading) * padded(n_columns) + tile;
  if (storage.size() < size) {
    storage.clear();
    storage.resize(size);
  }
  std::fill_n(storage.data() + size - tile, tile, 0.0);
}

void Matrix::reset(int n_rows, int n_columns)
{
  resize(n_rows, n_columns);
  std::fill(column(0), column(padded(n_columns)), 0.0);
}

void Matrix::reset_lower(int n)
{
  resize(n, n);
  for (int j = 0; j < padded(n); ++j)
    std::fill(column(j) + j / tile * tile, column(j) + padded(n), 0.0);
}

void Matrix::assign(MatrixView source)
{
  reset(source.rows, source.columns);
  for (int j = 0; j < width; ++j)
    std::copy_n(source.column(j), height, column(j));
}

} // namespace curlew::linalg
