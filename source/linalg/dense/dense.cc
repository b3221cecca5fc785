#include "block.h"
#include "lapack.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/simd.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <type_traits>

namespace curlew::linalg {
namespace {

/// Beyond this size a matrix has left the cache, and LAPACK's repacking pays.
constexpr int largest_in_place = 1000;

/// The pivots of a matrix with semidefinite parts lie in the first quadrant.
template <typename Scalar>
bool is_sound_pivot(const Scalar &pivot)
{
  const double size = std::real(pivot) + std::imag(pivot);
  return size > 0 && size <= std::numeric_limits<double>::max();
}

template <typename R, typename Scalar>
bool eliminate_in_diagonal_block(const Entries<Scalar> &a, int pivots, Scalar *reciprocals)
{
  Scalar d[R::width][R::width];
  for (int j = 0; j < R::width; ++j)
    for (int i = 0; i < R::width; ++i)
      d[j][i] = a(i, j);
#pragma GCC unroll 8
  for (int p = 0; p < R::width; ++p) {
    if (p >= pivots)
      break;
    const Scalar pivot = d[p][p];
    if (!is_sound_pivot(pivot))
      return false;
    // The next pivot waits only for the division, not for the root.
    const Scalar inverse = 1.0 / pivot;
    reciprocals[p] = std::sqrt(pivot) * inverse;
#pragma GCC unroll 8
    for (int j = p + 1; j < R::width; ++j)
#pragma GCC unroll 8
      for (int i = j; i < R::width; ++i)
        d[j][i] -= d[p][i] * (d[p][j] * inverse);
#pragma GCC unroll 8
    for (int i = p; i < R::width; ++i)
      d[p][i] *= reciprocals[p];
  }
  for (int j = 0; j < R::width; ++j)
    for (int i = 0; i < R::width; ++i)
      a.set(i, j, d[j][i]);
  return true;
}

/// The elimination is left-looking, so that each block is written only once.
template <typename R, typename Scalar>
bool eliminate_in_place(const Entries<Scalar> a, int pivots)
{
  for (int j = 0; j < a.rows; j += R::width) {
    const int done = std::min(j, pivots), here = std::clamp(pivots - j, 0, R::width);
    Scalar reciprocals[R::width] = {};
    if (here > 0) {
      Block<R, Scalar, R::width / R::lanes> block(a.from(j, j));
      block.template accumulate<-1>(a.from(j, 0), a.from(j, 0), done);
      block.store(a.from(j, j));
      if (!eliminate_in_diagonal_block<R>(a.from(j, j), here, reciprocals))
        return false;
    }
    for_blocks<R>(a.from(0, j), here > 0 ? j + R::width : j, a.rows, [&](auto block, int i) {
      block.template accumulate<-1>(a.from(i, 0), a.from(j, 0), done);
      if (here > 0)
        block.template substitute<true>(a.from(j, j), reciprocals, here);
      block.store(a.from(i, j));
    });
  }
  return true;
}

bool eliminate_with_lapack(MatrixView a, int pivots)
{
  const int stride = static_cast<int>(a.stride), rest = a.rows - pivots;
  const double one = 1, minus_one = -1;
  int info = 0;
  dpotrf_("L", &pivots, a.data, &stride, &info, 1);
  if (info != 0)
    return false;
  for (int j = 0; j < pivots; ++j)
    if (!std::isfinite(a(j, j)))
      return false;
  if (rest > 0) {
    dtrsm_("R", "L", "T", "N", &rest, &pivots, &one, a.data, &stride, &a(pivots, 0), &stride, 1, 1,
           1, 1);
    dsyrk_("L", "N", &rest, &pivots, &minus_one, &a(pivots, 0), &stride, &one, &a(pivots, pivots),
           &stride, 1, 1);
  }
  return true;
}

template <typename Scalar>
void reciprocal_diagonal(const Entries<Scalar> &l, int count, Scalar *reciprocals)
{
  for (int p = 0; p < count; ++p)
    reciprocals[p] = 1.0 / l(p, p);
}

/// X = X L^-T. If X is upper triangular it stays so, and its zeros are skipped.
template <typename R, typename Scalar>
void substitute_forward(const Entries<Scalar> x, const Entries<Scalar> l, bool upper)
{
  for (int j = 0; j < l.rows; j += R::width) {
    const int here = std::min(l.rows - j, R::width);
    Scalar reciprocals[R::width] = {};
    reciprocal_diagonal(l.from(j, j), here, reciprocals);
    for_blocks<R>(x.from(0, j), 0, upper ? j + here : x.rows, [&](auto block, int i) {
      const int k = upper ? std::min(i, j) : 0;
      block.template accumulate<-1>(x.from(i, k), l.from(j, k), j - k);
      block.template substitute<true>(l.from(j, j), reciprocals, here);
      block.store(x.from(i, j), here);
    });
  }
}

/// X = X L^-1
template <typename R, typename Scalar>
void substitute_backward(const Entries<Scalar> x, const Entries<Scalar> l)
{
  for (int j = (l.rows + R::width - 1) / R::width * R::width - R::width; j >= 0; j -= R::width) {
    const int here = std::min(l.rows - j, R::width), k = j + here;
    Scalar reciprocals[R::width] = {};
    reciprocal_diagonal(l.from(j, j), here, reciprocals);
    for_blocks<R>(x.from(0, j), 0, x.rows, [&](auto block, int i) {
      if (k < l.rows)
        block.template accumulate<-1, false>(x.from(i, k), l.from(k, j), l.rows - k);
      block.template substitute<false>(l.from(j, j), reciprocals, here);
      block.store(x.from(i, j), here);
    });
  }
}

void substitute_forward(const Split<MatrixView> &x, const Split<MatrixView> &l, bool upper)
{
  with_scalar_of(l, [&]<typename Scalar>(Scalar) {
    simd::run([&]<typename R>(R) {
      substitute_forward<R>(Entries<Scalar>(x), Entries<Scalar>(l), upper);
    });
  });
}

} // namespace

void add_gram(MatrixView c, MatrixView a)
{
  assert(c.rows == c.columns && a.rows == c.rows);
  simd::run([=]<typename R>(R) {
    const Entries<double> sum(c), factor(a);
    for (int j = 0; j < c.rows; j += R::width)
      for_blocks<R>(sum.from(0, j), j, c.rows, [&](auto block, int i) {
        block.template accumulate<1>(factor.from(i, 0), factor.from(j, 0), a.columns);
        block.store(sum.from(i, j));
      });
  });
}

bool eliminate(const Split<MatrixView> &a, int pivots)
{
  const int size = a.real().rows;
  assert(size == a.real().columns && 0 <= pivots && pivots <= size);
  if (pivots == 0)
    return true;
  if (size > largest_in_place && pivots > largest_in_place / 4 && !a.is_complex())
    return eliminate_with_lapack(a.real(), pivots);
  return with_scalar_of(a, [&]<typename Scalar>(Scalar) {
    return simd::run(
        [&]<typename R>(R) { return eliminate_in_place<R>(Entries<Scalar>(a), pivots); });
  });
}

void solve_triangular(const Split<MatrixView> &x, const Split<MatrixView> &l)
{
  assert(l.real().rows == l.real().columns && x.real().columns == l.real().rows);
  with_scalar_of(l, [&]<typename Scalar>(Scalar) {
    simd::run(
        [&]<typename R>(R) { substitute_backward<R>(Entries<Scalar>(x), Entries<Scalar>(l)); });
  });
}

void solve_triangular_transposed(const Split<MatrixView> &x, const Split<MatrixView> &l)
{
  assert(l.real().rows == l.real().columns && x.real().columns == l.real().rows);
  substitute_forward(x, l, false);
}

void invert_transpose(Matrix &w, MatrixView l)
{
  w.reset(l.rows, l.rows);
  for (int i = 0; i < l.rows; ++i)
    w(i, i) = 1;
  substitute_forward(w, l, true);
}

void add_lower(MatrixView c, double factor, MatrixView a)
{
  assert(c.rows == c.columns && a.rows >= c.rows && a.columns >= c.rows);
  simd::run([=](auto) {
    for (int j = 0; j < c.rows; ++j)
#pragma omp simd
      for (int i = j / tile * tile; i < c.rows; ++i)
        c(i, j) += factor * a(i, j);
  });
}

void symmetrize(MatrixView a)
{
  assert(a.rows == a.columns);
  const int whole = a.rows / tile * tile;
  simd::run([=]<typename R>(R) {
    for (int column = 0; column < whole; column += tile)
      for (int row = column + tile; row < whole; row += tile)
        R::transpose_tile(&a(column, row), a.stride, &a(row, column), a.stride);
  });
  for (int j = 1; j < a.rows; ++j)
    for (int i = j < whole ? j / tile * tile : 0; i < j; ++i)
      a(i, j) = a(j, i);
}

void transpose(Matrix &b, MatrixView a)
{
  b.reset(a.columns, a.rows);
  for (int j = 0; j < a.rows; ++j)
    for (int i = 0; i < a.columns; ++i)
      b(i, j) = a(j, i);
}

Eigenpairs eigenpairs_above(MatrixView a, double bound)
{
  const int n = a.rows, stride = static_cast<int>(a.stride), work_size = 8 * n, unused = 0;
  const double top = std::numeric_limits<double>::max(), default_accuracy = 0;
  Matrix vectors(n, n);
  std::vector<double> values(n), work(work_size);
  std::vector<int> integers(5 * n), failures(n);
  const int vector_stride = vectors.stride();
  int found = 0, info = 0;
  if (n > 0)
    dsyevx_("V", "V", "L", &n, a.data, &stride, &bound, &top, &unused, &unused, &default_accuracy,
            &found, values.data(), vectors.column(0), &vector_stride, work.data(), &work_size,
            integers.data(), failures.data(), &info, 1, 1, 1);
  values.resize(found);
  return {std::move(values), Matrix(vectors.view().block(0, 0, n, found))};
}

bool solve_general(std::vector<Complex> matrix, std::span<Complex> x)
{
  const int n = static_cast<int>(x.size()), one = 1;
  assert(matrix.size() == x.size() * x.size());
  std::vector<int> pivots(n);
  int info = 0;
  if (n > 0)
    zgesv_(&n, &one, matrix.data(), &n, pivots.data(), x.data(), &n, &info);
  return info == 0;
}

} // namespace curlew::linalg
