#include <curlew/linalg/submatrix.h>

#include <algorithm>
#include <numeric>

namespace curlew::linalg {

// Whether an entry is taken cannot be predicted, so these loops do without branches.
void Submatrix::assign(const SplitMatrix &whole, std::span<const std::uint8_t> sides, int row_side,
                       int column_side)
{
  const IndexLists &pattern = *whole.real()->pattern;
  const int n = pattern.size();
  assert(n <= largest && std::ssize(sides) == n);
  const auto for_entries = [&](const auto &visit) {
    for (int j = 0; j < n; ++j) {
      const int first = pattern.starts[j], end = pattern.starts[j + 1];
      if (sides[j] == column_side)
        for (int k = first; k < end; ++k)
          visit(pattern.entries[k], j, k, sides[pattern.entries[k]] == row_side);
      if (sides[j] == row_side)
        for (int k = first + 1; k < end; ++k)
          visit(j, pattern.entries[k], k, sides[pattern.entries[k]] == column_side);
    }
  };

  std::vector<int> lengths(n), by_length(n + 2);
  for_entries([&](int row, int, int, bool is_taken) { lengths[row] += int{is_taken}; });
  for (const int length : lengths)
    by_length[length + 1] += int{length > 0};
  std::partial_sum(by_length.begin(), by_length.end(), by_length.begin());
  rows.resize(by_length.back());
  for (int row = 0; row < n; ++row)
    if (lengths[row] > 0)
      rows[by_length[lengths[row]]++] = {static_cast<std::uint16_t>(row),
                                         static_cast<std::uint16_t>(lengths[row])};

  std::vector<int> next(n);
  int size = 0;
  for (const Row row : rows)
    next[row.number] = std::exchange(size, size + row.length);

  // The others go to one further place.
  std::vector<int> sources(size + 1);
  columns.resize(size + 1);
  for_entries([&](int row, int column, int source, bool is_taken) {
    const int place = size + int{is_taken} * (next[row] - size);
    next[row] += int{is_taken};
    columns[place] = static_cast<std::uint16_t>(column);
    sources[place] = source;
  });
  values.set_parts(whole.n_parts());
  for (int part = 0; part < whole.n_parts(); ++part) {
    values[part].resize(size);
    for (int place = 0; place < size; ++place)
      values[part][place] = whole[part]->values[sources[place]];
  }
}

template <int PartsOfA, int PartsOfX>
void Submatrix::multiply(double factor, const Split<std::span<const double>> &x,
                         const SplitSpan &y) const
{
  const double *a_real = values.real().data(), *a_imaginary = values[PartsOfA - 1].data();
  const double *x_real = x.real().data(), *x_imaginary = x[PartsOfX - 1].data();
  std::size_t k = 0;
  for (const Row row : rows) {
    double real = 0, imaginary = 0;
    for (const std::size_t end = k + row.length; k < end; ++k) {
      const int j = columns[k];
      if constexpr (PartsOfA == 2) {
        real += a_real[k] * x_real[j] - a_imaginary[k] * x_imaginary[j];
        imaginary += a_real[k] * x_imaginary[j] + a_imaginary[k] * x_real[j];
      } else {
        real += a_real[k] * x_real[j];
        imaginary += a_real[k] * x_imaginary[j];
      }
    }
    y.real()[row.number] += factor * real;
    if constexpr (PartsOfX == 2)
      y.imaginary()[row.number] += factor * imaginary;
  }
}

void Submatrix::add_product(double factor, const Split<std::span<const double>> &x,
                            const SplitSpan &y) const
{
  assert(x.n_parts() >= values.n_parts());
  if (values.is_complex())
    multiply<2, 2>(factor, x, y);
  else if (x.is_complex())
    multiply<1, 2>(factor, x, y);
  else
    multiply<1, 1>(factor, x, y);
}

std::size_t Submatrix::bytes() const
{
  return values.real().size() * (sizeof columns[0] + values.n_parts() * sizeof(double));
}

} // namespace curlew::linalg
