#include <curlew/linalg/matrix.h>
#include <curlew/linalg/sparse_matrix.h>

#include <algorithm>
#include <cassert>
#include <numeric>

namespace curlew::linalg {
namespace {

/// For each unknown, itself and the unknowns before it with which it shares an element.
IndexLists upper_pattern(const IndexLists &elements, const IndexLists &elements_at)
{
  IndexLists upper;
  std::vector<int> seen_by(elements_at.size(), -1);
  std::vector<int> found(elements_at.size() + 1);
  for (int i = 0; i < elements_at.size(); ++i) {
    seen_by[i] = i;
    found[0] = i;
    std::size_t count = 1;
    for (const int element : elements_at[i])
      for (const int j : elements[element]) {
        if (j < 0)
          continue;
        found[count] = j; // kept only if it counts: a branch here could not be predicted
        count += static_cast<int>(j < i) & static_cast<int>(seen_by[j] != i);
        seen_by[j] = i;
      }
    upper.append({found.data(), count});
  }
  return upper;
}

} // namespace

IndexLists transpose(const IndexLists &lists, int n_indices)
{
  assert(std::ranges::all_of(lists.entries, [=](int index) { return index < n_indices; }));
  IndexLists result;
  result.starts.assign(n_indices + 1, 0);
  for (const int index : lists.entries)
    if (index >= 0)
      ++result.starts[index + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  result.entries.resize(result.starts.back());
  std::vector<int> next(result.starts.begin(), result.starts.end() - 1);
  for (int list = 0; list < lists.size(); ++list)
    for (const int index : lists[list])
      if (index >= 0)
        result.entries[next[index]++] = list;
  return result;
}

void SymmetricMatrix::add_product(double factor, std::span<const double> x,
                                  std::span<double> y) const
{
  assert(std::ssize(x) >= size() && std::ssize(y) >= size());
  for (int j = 0; j < size(); ++j) {
    const double scaled = factor * x[j];
    double sum = diagonal(j) * x[j];
    for (int k = pattern->starts[j] + 1; k < pattern->starts[j + 1]; ++k) {
      const int i = pattern->entries[k];
      y[i] += values[k] * scaled;
      sum += values[k] * x[i];
    }
    y[j] += factor * sum;
  }
}

double SymmetricMatrix::quadratic_form(std::span<const double> x) const
{
  assert(std::ssize(x) >= size());
  double sum = 0;
  for (int j = 0; j < size(); ++j) {
    double half = diagonal(j) / 2 * x[j];
    for (int k = pattern->starts[j] + 1; k < pattern->starts[j + 1]; ++k)
      half += values[k] * x[pattern->entries[k]];
    sum += half * x[j];
  }
  return 2 * sum;
}

Assembler::Assembler(IndexLists elements, int n) : unknowns(std::move(elements))
{
  const IndexLists elements_at = transpose(unknowns, n);
  pattern = std::make_shared<IndexLists>(transpose(upper_pattern(unknowns, elements_at), n));

  for (int element = 0; element < unknowns.size(); ++element) {
    const int size = static_cast<int>(unknowns[element].size());
    targets.starts.push_back(targets.starts.back() + size * (size + 1) / 2);
  }
  targets.entries.assign(targets.starts.back(), -1);

  std::vector<int> position(n);
  for (int column = 0; column < n; ++column) {
    for (int k = pattern->starts[column]; k < pattern->starts[column + 1]; ++k)
      position[pattern->entries[k]] = k;
    for (const int element : elements_at[column]) {
      const auto list = unknowns[element];
      const int size = static_cast<int>(list.size());
      int *target = targets.entries.data() + targets.starts[element];
      for (int a = 0; a < size; ++a)
        for (int b = 0; list[a] == column && b < size; ++b)
          if (list[b] >= column) {
            const int i = std::max(a, b), j = std::min(a, b);
            target[j * size - j * (j + 1) / 2 + i] = position[list[b]];
          }
    }
    has_repeats =
        has_repeats || std::ranges::adjacent_find(elements_at[column]) != elements_at[column].end();
  }
}

SymmetricMatrix Assembler::zero_matrix() const
{
  return {pattern, std::vector<double>(pattern->entries.size())};
}

void Assembler::add(SymmetricMatrix &matrix, int element, const double *dense, int stride) const
{
  assert(matrix.values.size() == pattern->entries.size() && element >= 0 &&
         element < unknowns.size());
  const int size = static_cast<int>(unknowns[element].size());
  const int *target = targets[element].data();
  for (int j = 0; j < size; ++j)
    for (int i = j; i < size; ++i, ++target)
      if (*target >= 0)
        matrix.values[*target] += dense[i + j * stride];

  // Between two copies of an unknown, the upper triangle goes to the diagonal too.
  const std::span<const int> list = unknowns[element];
  for (int j = 0; has_repeats && j < size; ++j)
    for (int i = j + 1; i < size; ++i)
      if (list[i] >= 0 && list[i] == list[j])
        matrix.diagonal(list[i]) += dense[i + j * stride];
}

void Assembler::add(SymmetricMatrix &matrix, int element, const MatrixView &dense) const
{
  add(matrix, element, dense.data, static_cast<int>(dense.stride));
}

} // namespace curlew::linalg
