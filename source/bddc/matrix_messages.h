#pragma once

#include <curlew/linalg/matrix.h>
#include <curlew/parallel/messages.h>

namespace curlew::bddc {

inline void write(parallel::Message &message, const linalg::Matrix &matrix)
{
  message.write(matrix.rows());
  message.write(matrix.columns());
  for (int j = 0; j < matrix.columns(); ++j)
    message.append(matrix.column(j), matrix.rows());
}

inline linalg::Matrix read_matrix(parallel::Message &message)
{
  const int rows = message.read<int>();
  linalg::Matrix matrix(rows, message.read<int>());
  for (int j = 0; j < matrix.columns(); ++j)
    message.extract(matrix.column(j), rows);
  return matrix;
}

} // namespace curlew::bddc
