#include "umfpack_calls.h"

#include <curlew/linalg/unsymmetric_factor.h>

namespace curlew::linalg {
namespace {

/// The sums of some entries, by columns whose rows ascend.
struct SummedEntries {
  std::vector<SuiteSparse_long> starts, rows;
  std::vector<double> real, imaginary;

  SummedEntries(const Split<std::vector<Triplet>> &entries, int size) : starts(size + 1)
  {
    const std::size_t count =
        entries.real().size() + (entries.is_complex() ? entries.imaginary().size() : 0);
    std::vector<SuiteSparse_long> row_of(count), column_of(count);
    std::array values{std::vector<double>(count), std::vector<double>(count)};
    std::size_t place = 0;
    for (int part = 0; part < entries.n_parts(); ++part)
      for (const Triplet &entry : entries[part]) {
        row_of[place] = entry.row;
        column_of[place] = entry.column;
        values[part][place++] = entry.value;
      }
    rows.resize(count);
    real.resize(count);
    imaginary.resize(count);
    succeeds(umfpack_zl_triplet_to_col(
        size, size, std::ssize(rows), row_of.data(), column_of.data(), values[0].data(),
        values[1].data(), starts.data(), rows.data(), real.data(), imaginary.data(), nullptr));
  }
};

} // namespace

bool UnsymmetricFactor::factor(const Split<std::vector<Triplet>> &entries, int size)
{
  numeric.reset();
  is_complex = entries.is_complex();
  const auto [starts, rows, real, imaginary] = SummedEntries(entries, size);
  const Control control = umfpack_control();
  void *symbolic = nullptr, *factors = nullptr;
  SuiteSparse_long status = UMFPACK_OK;
  if (is_complex) {
    succeeds(umfpack_zl_symbolic(size, size, starts.data(), rows.data(), real.data(),
                                 imaginary.data(), &symbolic, control.data(), nullptr));
    status = umfpack_zl_numeric(starts.data(), rows.data(), real.data(), imaginary.data(), symbolic,
                                &factors, control.data(), nullptr);
    umfpack_zl_free_symbolic(&symbolic);
    numeric.reset(factors, [](void *object) { umfpack_zl_free_numeric(&object); });
  } else {
    succeeds(umfpack_dl_symbolic(size, size, starts.data(), rows.data(), real.data(), &symbolic,
                                 control.data(), nullptr));
    status = umfpack_dl_numeric(starts.data(), rows.data(), real.data(), symbolic, &factors,
                                control.data(), nullptr);
    umfpack_dl_free_symbolic(&symbolic);
    numeric.reset(factors, [](void *object) { umfpack_dl_free_numeric(&object); });
  }
  return succeeds(status);
}

void UnsymmetricFactor::solve(Split<std::vector<double>> &x) const
{
  const Control control = umfpack_control();
  const Split<std::vector<double>> b = x;
  if (is_complex)
    succeeds(umfpack_zl_solve(UMFPACK_A, nullptr, nullptr, nullptr, nullptr, x.real().data(),
                              x.imaginary().data(), b.real().data(), b.imaginary().data(),
                              numeric.get(), control.data(), nullptr));
  for (int part = 0; !is_complex && part < x.n_parts(); ++part)
    succeeds(umfpack_dl_solve(UMFPACK_A, nullptr, nullptr, nullptr, x[part].data(), b[part].data(),
                              numeric.get(), control.data(), nullptr));
}

} // namespace curlew::linalg
