#pragma once

#include <curlew/linalg/matrix.h>
#include <curlew/linalg/sparse_matrix.h>

namespace curlew::linalg {

/// A sparse matrix that is built column by column. Entries in the same place add up.
struct SparseColumns {
  IndexLists rows;
  std::vector<double> values;

  int size() const { return rows.size(); }

  /// Calls visit(row, value) for each entry of a column.
  template <typename Visit>
  void for_entries(int column, const Visit &visit) const
  {
    for (int k = rows.starts[column]; k < rows.starts[column + 1]; ++k)
      visit(rows.entries[k], values[k]);
  }

  void add(int row, double value)
  {
    rows.entries.push_back(row);
    values.push_back(value);
  }

  void add_multiple(double factor, const SparseColumns &source, int column)
  {
    source.for_entries(column, [&](int row, double value) { add(row, factor * value); });
  }

  void close_column() { rows.close_list(); }

  bool operator==(const SparseColumns &) const = default;
};

struct Triplet {
  int row = 0, column = 0;
  double value = 0;

  bool operator==(const Triplet &) const = default;
};

/// K = T^T S T, from both triangles of a symmetric S.
void congruence(Matrix &k, MatrixView s, const SparseColumns &t, Matrix &work);

/// The same for a sparse S, given by one triangle. Returns the lower triangle.
std::vector<Triplet> congruence(std::span<const Triplet> s, const SparseColumns &t, int n_rows);

/// Sums entries of a lower triangle.
SymmetricMatrix sum_triplets(std::vector<Triplet> entries, int size);

std::vector<Triplet> triplets(const SymmetricMatrix &matrix);

} // namespace curlew::linalg
