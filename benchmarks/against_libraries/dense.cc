#include "linalg/lapack.h"
#include "races.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/packed.h>

#include <fmt/format.h>

extern "C" {
void dspmv_(const char *uplo, const int *n, const double *alpha, const double *a, const double *x,
            const int *incx, const double *beta, double *y, const int *incy, std::size_t);
void dsymv_(const char *uplo, const int *n, const double *alpha, const double *a, const int *lda,
            const double *x, const int *incx, const double *beta, double *y, const int *incy,
            std::size_t);
}

namespace curlew::benchmark {
namespace {

constexpr double one = 1, minus_one = -1;
constexpr int contiguous = 1;

/// The matrix is positive definite because its diagonal dominates.
linalg::Matrix definite_matrix(int n)
{
  linalg::Matrix a(n, n);
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i)
      a(i, j) = i == j ? n : 1.0 / (1 + i + j);
  return a;
}

/// A front of the multifrontal method, with a third of its unknowns as pivots.
void race_elimination(int n)
{
  const linalg::Matrix front = definite_matrix(n);
  const int pivots = n / 3, rest = n - pivots, stride = front.stride();
  const int repeats = static_cast<int>(1e9 / linalg::elimination_flops(pivots, rest));
  linalg::Matrix a;
  const auto by_hand = [&] {
    for (int k = 0; k < repeats; ++k) {
      a.assign(front);
      static_cast<void>(linalg::eliminate(a, pivots));
    }
  };
  const auto by_lapack = [&] {
    for (int k = 0, info = 0; k < repeats; ++k) {
      a.assign(front);
      dpotrf_("L", &pivots, a.column(0), &stride, &info, 1);
      dtrsm_("R", "L", "T", "N", &rest, &pivots, &one, a.column(0), &stride, &a(pivots, 0), &stride,
             1, 1, 1, 1);
      dsyrk_("L", "N", &rest, &pivots, &minus_one, &a(pivots, 0), &stride, &one, &a(pivots, pivots),
             &stride, 1, 1);
    }
  };
  race(fmt::format("a front of {} rows; dpotrf, dtrsm, dsyrk", n), by_hand, by_lapack);
}

/// The products with all subdomains' Schur complements, which together far exceed the caches.
void race_products(int n, int n_matrices)
{
  const linalg::Matrix a = definite_matrix(n);
  std::vector<linalg::PackedSymmetric> tiled(n_matrices);
  for (linalg::PackedSymmetric &matrix : tiled)
    matrix.pack(a);
  const std::vector<linalg::Matrix> squares(n_matrices, a);
  const std::vector triangles(n_matrices, std::vector<double>(n * (n + 1) / 2, 1.0));
  std::vector<double> x(linalg::padded(n), 1.0), y(x.size());

  const auto by_hand = [&] {
    for (const linalg::PackedSymmetric &matrix : tiled)
      matrix.add_product(x.data(), y.data());
  };
  race(fmt::format("products of order {}; dspmv", n), by_hand, [&] {
    for (const std::vector<double> &matrix : triangles)
      dspmv_("L", &n, &one, matrix.data(), x.data(), &contiguous, &one, y.data(), &contiguous, 1);
  });
  race(fmt::format("products of order {}; dsymv, on twice the memory", n), by_hand, [&] {
    const int stride = a.stride();
    for (const linalg::Matrix &matrix : squares)
      dsymv_("L", &n, &one, matrix.column(0), &stride, x.data(), &contiguous, &one, y.data(),
             &contiguous, 1);
  });
}

} // namespace

void race_dense_kernels()
{
  for (const int n : {24, 96, 384})
    race_elimination(n);
  race_products(200, 2000);
}

} // namespace curlew::benchmark
