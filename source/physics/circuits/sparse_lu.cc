#include "sparse_lu.h"

#include <curlew/parallel/errors.h>

#include <klu.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::circuits {

struct SparseLu::Factors {
  klu_common common{};
  klu_symbolic *symbolic = nullptr;
  klu_numeric *numeric = nullptr;
};

SparseLu::SparseLu(const Columns &columns) : factors(std::make_unique<Factors>())
{
  for (const auto &column : columns) {
    for (const auto &[row, value] : column)
      if (value != 0.0) {
        rows.push_back(row);
        values.push_back(value);
      }
    starts.push_back(static_cast<int>(rows.size()));
  }
  auto &[common, symbolic, numeric] = *factors;
  klu_defaults(&common);
  common.tol = 1; // The pivot is always the largest entry of its column.
  symbolic = klu_analyze(static_cast<int>(columns.size()), starts.data(), rows.data(), &common);
  if (symbolic != nullptr)
    numeric = klu_z_factor(starts.data(), rows.data(), reinterpret_cast<double *>(values.data()),
                           symbolic, &common);
}

SparseLu::~SparseLu()
{
  klu_z_free_numeric(&factors->numeric, &factors->common);
  klu_free_symbolic(&factors->symbolic, &factors->common);
}

void SparseLu::apply_inverse(Vector &x)
{
  auto &[common, symbolic, numeric] = *factors;
  const auto is_finite = [](std::complex<double> z) { return std::isfinite(z.real() + z.imag()); };
  if (numeric == nullptr ||
      klu_z_solve(symbolic, numeric, static_cast<int>(x.size()), 1,
                  reinterpret_cast<double *>(x.data()), &common) == 0 ||
      !std::ranges::all_of(x, is_finite))
    throw ConvergenceError("the coils' circuits have no unique solution.\nPut a resistance into "
                           "each loop, as the key Resistance does for a coil with a Voltage.");
}

SparseLu::Vector SparseLu::solve(const Vector &right_side)
{
  Vector x = right_side, correction = right_side;
  if (x.empty())
    return x;
  apply_inverse(x);
  for (std::size_t column = 0; column < x.size(); ++column)
    for (int k = starts[column]; k < starts[column + 1]; ++k)
      correction[rows[k]] -= values[k] * x[column];
  apply_inverse(correction);
  std::ranges::transform(x, correction, x.begin(), std::plus());
  return x;
}

} // namespace curlew::physics::circuits
