#pragma once

#include <curlew/linalg/matrix.h>
#include <curlew/linalg/vector3.h>

namespace curlew::fem {

/// Applies a matrix to the vector of each function at one point. Both views have a row for each
/// function, and a column for each component.
template <typename Registers>
void map_functions(const Matrix3 m, linalg::MatrixView from, linalg::MatrixView to)
{
  for (int i = 0; i < from.rows; i += Registers::lanes) {
    typename Registers::Vector components[3];
    for (int c = 0; c < 3; ++c)
      Registers::load(components[c], &from(i, c));
    for (int c = 0; c < 3; ++c)
      Registers::store(&to(i, c),
                       m[0][c] * components[0] + m[1][c] * components[1] + m[2][c] * components[2]);
  }
}

} // namespace curlew::fem
