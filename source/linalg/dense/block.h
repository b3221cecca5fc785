#pragma once

#include "entries.h"

#include <curlew/linalg/simd.h>

namespace curlew::linalg {

/// sum += Sign a b, for a vector of real numbers.
template <int Sign, typename Vector>
void multiply_add(Vector (&sum)[1], const Vector (&a)[1], double b)
{
  if constexpr (Sign > 0)
    sum[0] += a[0] * b;
  else
    sum[0] -= a[0] * b;
}

/// The same for the two parts of a vector of complex ones.
template <int Sign, typename Vector>
void multiply_add(Vector (&sum)[2], const Vector (&a)[2], const Complex &b)
{
  const double re = b.real(), im = b.imag();
  if constexpr (Sign > 0) {
    sum[0] = sum[0] + a[0] * re - a[1] * im;
    sum[1] = sum[1] + a[0] * im + a[1] * re;
  } else {
    sum[0] = sum[0] - a[0] * re + a[1] * im;
    sum[1] = sum[1] - a[0] * im - a[1] * re;
  }
}

template <typename Vector>
void multiply(Vector (&a)[1], double b)
{
  a[0] *= b;
}

template <typename Vector>
void multiply(Vector (&a)[2], const Complex &b)
{
  const Vector re = a[0] * b.real() - a[1] * b.imag();
  a[1] = a[0] * b.imag() + a[1] * b.real();
  a[0] = re;
}

/// A block of a matrix held in registers: `Height` vectors by R::width columns.
template <typename R, typename Scalar, int Height>
class Block {
public:
  using View = Entries<Scalar>;

  explicit Block(const View &c)
  {
#pragma GCC unroll 8
    for (int j = 0; j < R::width; ++j)
      load(entries[j], c, j);
  }

  void store(const View &c, int n_columns = R::width) const
  {
#pragma GCC unroll 8
    for (int j = 0; j < R::width; ++j)
      if (j < n_columns)
#pragma GCC unroll 3
        for (int i = 0; i < Height; ++i)
#pragma GCC unroll 2
          for (int part = 0; part < View::parts; ++part)
            R::store(c.address(part, i * R::lanes, j), entries[j][i][part]);
  }

  /// Adds Sign A B^T if Transposed, and otherwise Sign A B, from `depth` columns of A.
  template <int Sign, bool Transposed = true>
  void accumulate(const View &a, const View &b, int depth)
  {
    for (int k = 0; k < depth; ++k) {
      Column left;
      load(left, a, k);
#pragma GCC unroll 8
      for (int j = 0; j < R::width; ++j)
#pragma GCC unroll 3
        for (int i = 0; i < Height; ++i)
          multiply_add<Sign>(entries[j][i], left[i], Transposed ? b(j, k) : b(k, j));
    }
  }

  /// Substitutes through the first `pivots` columns of the triangle `l`: by L^-T from the left if
  /// Forward, and otherwise by L^-1 from the right.
  template <bool Forward>
  void substitute(const View &l, const Scalar *reciprocals, int pivots)
  {
#pragma GCC unroll 8
    for (int step = 0; step < R::width; ++step) {
      const int p = Forward ? step : R::width - 1 - step;
      if (p >= pivots)
        continue;
#pragma GCC unroll 3
      for (int i = 0; i < Height; ++i)
        multiply(entries[p][i], reciprocals[p]);
#pragma GCC unroll 8
      for (int later = step + 1; later < R::width; ++later) {
        const int j = Forward ? later : R::width - 1 - later;
#pragma GCC unroll 3
        for (int i = 0; i < Height; ++i)
          multiply_add<-1>(entries[j][i], entries[p][i], Forward ? l(j, p) : l(p, j));
      }
    }
  }

private:
  using Column = typename R::Vector[Height][View::parts];

  static void load(Column &column, const View &a, int j)
  {
#pragma GCC unroll 3
    for (int i = 0; i < Height; ++i)
#pragma GCC unroll 2
      for (int part = 0; part < View::parts; ++part)
        R::load(column[i][part], a.address(part, i * R::lanes, j));
  }

  Column entries[R::width];
};

/// Calls work(block, row) for blocks that cover the rows [first, last) of c's first columns. They
/// are as tall as the registers allow.
template <typename R, typename Scalar, typename Work>
void for_blocks(const Entries<Scalar> &c, int first, int last, const Work &work)
{
  constexpr int height = R::height / Entries<Scalar>::parts;
  int row = first;
  for (; last - row > (height - 1) * R::lanes; row += height * R::lanes)
    work(Block<R, Scalar, height>(c.from(row, 0)), row);
  if constexpr (height > 1) {
    if (last - row > R::lanes)
      work(Block<R, Scalar, 2>(c.from(row, 0)), row);
    else if (last > row)
      work(Block<R, Scalar, 1>(c.from(row, 0)), row);
  }
}

} // namespace curlew::linalg
