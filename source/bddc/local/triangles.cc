#include "triangles.h"

#include <algorithm>

namespace curlew::bddc {

Triangles::Triangles(std::span<const linalg::MatrixView> matrices)
{
  std::size_t total = 0;
  shapes.reserve(matrices.size());
  for (const linalg::MatrixView &matrix : matrices) {
    shapes.push_back({total, matrix.rows});
    total += static_cast<std::size_t>(matrix.rows) * (matrix.rows + 1) / 2;
  }
  entries.reserve(total);
  for (const linalg::MatrixView &matrix : matrices)
    for (int j = 0; j < matrix.rows; ++j)
      entries.insert(entries.end(), &matrix(j, j), matrix.column(j) + matrix.rows);
}

linalg::Matrix Triangles::operator[](int index) const
{
  const int n = rows(index);
  if (n == 0)
    return {};
  linalg::Matrix matrix(n, n);
  const double *source = entries.data() + shapes[index].start;
  for (int j = 0; j < n; source += n - j, ++j)
    std::copy_n(source, n - j, &matrix(j, j));
  return matrix;
}

} // namespace curlew::bddc
