#pragma once

#include <memory>
#include <span>
#include <vector>

namespace curlew::linalg {

struct MatrixView;

/// Lists of indices, stored end to end.
struct IndexLists {
  std::vector<int> starts{0}; ///< list i is entries[starts[i]] up to entries[starts[i + 1]]
  std::vector<int> entries;

  int size() const { return static_cast<int>(starts.size()) - 1; }

  std::span<const int> operator[](int i) const
  {
    return {entries.data() + starts[i], entries.data() + starts[i + 1]};
  }

  /// Ends the list that the entries appended since the last call belong to.
  void close_list() { starts.push_back(static_cast<int>(entries.size())); }

  void append(std::span<const int> list)
  {
    entries.insert(entries.end(), list.begin(), list.end());
    close_list();
  }

  bool operator==(const IndexLists &) const = default;
};

/// For each index below `n_indices`, the lists that hold it, ascending.
IndexLists transpose(const IndexLists &lists, int n_indices);

/// The lower triangle of a sparse symmetric matrix, by columns. A column's rows ascend and start
/// with the diagonal. Matrices may share a pattern, and then also share their elimination order.
struct SymmetricMatrix {
  std::shared_ptr<const IndexLists> pattern;
  std::vector<double> values; ///< one for each of pattern->entries

  int size() const { return pattern ? pattern->size() : 0; }

  double &diagonal(int i) { return values[pattern->starts[i]]; }
  double diagonal(int i) const { return values[pattern->starts[i]]; }

  /// y += factor A x
  void add_product(double factor, std::span<const double> x, std::span<double> y) const;

  /// x^T A x. This is faster than a product, because it writes no vector.
  double quadratic_form(std::span<const double> x) const;
};

/// Sums dense element matrices into a SymmetricMatrix. Made once for a set of elements, it serves
/// every matrix on them.
class Assembler {
public:
  /// Each list holds an element's unknowns, which are below `n` and may repeat. A negative index
  /// marks a row and column to leave out.
  Assembler(IndexLists elements, int n);

  const IndexLists &elements() const { return unknowns; }

  SymmetricMatrix zero_matrix() const;

  /// Adds an element's matrix, of which entry (i, j) is dense[i + j * stride]. Reads only i >= j.
  void add(SymmetricMatrix &matrix, int element, const double *dense, int stride) const;
  void add(SymmetricMatrix &matrix, int element, const MatrixView &dense) const;

private:
  IndexLists unknowns;
  std::shared_ptr<const IndexLists> pattern;
  IndexLists targets; ///< for each element, where its lower triangle goes in the values
  bool has_repeats = false;
};

} // namespace curlew::linalg
