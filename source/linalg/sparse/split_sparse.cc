#include <curlew/linalg/split_sparse.h>
#include <curlew/parallel/errors.h>

#include <umfpack.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>

namespace curlew::linalg {
namespace {

using Control = std::array<double, UMFPACK_CONTROL>;

Control umfpack_control()
{
  Control control{};
  umfpack_zl_defaults(control.data());
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
  control[UMFPACK_SYM_PIVOT_TOLERANCE] = 0; // stays on the diagonal, as eliminate() does
  control[UMFPACK_IRSTEP] = 0;              // or the solves would not be linear
  return control;
}

/// Throws for an error, and returns false for a singular matrix.
bool succeeds(SuiteSparse_long status)
{
  if (status == UMFPACK_ERROR_out_of_memory)
    throw std::bad_alloc();
  if (status < UMFPACK_OK)
    throw Error("UMFPACK failed with status " + std::to_string(status) + ".");
  return status != UMFPACK_WARNING_singular_matrix;
}

/// Both triangles, by columns whose rows ascend.
struct WholeMatrix {
  std::vector<SuiteSparse_long> starts, rows;
  std::vector<double> real, imaginary;

  explicit WholeMatrix(const SplitMatrix &lower) : starts(lower.real()->size() + 1)
  {
    const IndexLists &pattern = *lower.real()->pattern;
    const auto for_entries = [&](const auto &visit) {
      for (int j = 0; j < pattern.size(); ++j)
        for (int k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
          visit(pattern.entries[k], j, k);
          if (pattern.entries[k] != j)
            visit(j, pattern.entries[k], k);
        }
    };
    for_entries([&](int, int column, int) { ++starts[column + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    rows.resize(starts.back());
    real.resize(rows.size());
    imaginary.resize(rows.size());
    std::vector<SuiteSparse_long> next = starts;
    for_entries([&](int row, int column, int source) {
      const SuiteSparse_long place = next[column]++;
      rows[place] = row;
      real[place] = lower.real()->values[source];
      imaginary[place] = lower.imaginary()->values[source];
    });
  }
};

} // namespace

void add_product(const SplitMatrix &a, double factor, const Split<std::span<const double>> &x,
                 const SplitSpan &y)
{
  for_each_term(a.n_parts(), x.n_parts(),
                [&](Term t) { a[t.a]->add_product(t.sign * factor, x[t.x], y[t.y]); });
}

bool SplitFactor::factor(const SplitMatrix &matrix)
{
  complex.reset();
  size = matrix.real()->size();
  return size == 0 || (matrix.is_complex() ? factor_complex(matrix) : real->factor(*matrix.real()));
}

bool SplitFactor::factor_complex(const SplitMatrix &matrix)
{
  for (const SymmetricMatrix *part : matrix)
    if (!std::ranges::all_of(part->values, [](double value) { return std::isfinite(value); }))
      return false;

  const WholeMatrix a(matrix);
  const Control control = umfpack_control();
  const auto n = static_cast<SuiteSparse_long>(size);
  void *symbolic = nullptr, *numeric = nullptr;
  succeeds(umfpack_zl_symbolic(n, n, a.starts.data(), a.rows.data(), a.real.data(),
                               a.imaginary.data(), &symbolic, control.data(), nullptr));
  const SuiteSparse_long status =
      umfpack_zl_numeric(a.starts.data(), a.rows.data(), a.real.data(), a.imaginary.data(),
                         symbolic, &numeric, control.data(), nullptr);
  umfpack_zl_free_symbolic(&symbolic);
  complex.reset(numeric, [](void *object) { umfpack_zl_free_numeric(&object); });
  return succeeds(status);
}

void SplitFactor::solve(const SplitSpan &columns)
{
  if (columns.real().empty())
    return;
  if (!complex) {
    for (const std::span<double> part : columns)
      real->solve(part);
    return;
  }
  const Control control = umfpack_control();
  for (std::size_t first = 0; first < columns.real().size(); first += size) {
    const SplitSpan x = columns.map([&](auto part) { return part.subspan(first, size); });
    const auto b = x.map([](auto part) { return std::vector(part.begin(), part.end()); });
    succeeds(umfpack_zl_solve(UMFPACK_A, nullptr, nullptr, nullptr, nullptr, x.real().data(),
                              x.imaginary().data(), b.real().data(), b.imaginary().data(),
                              complex.get(), control.data(), nullptr));
  }
}

} // namespace curlew::linalg
