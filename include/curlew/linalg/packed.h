#pragma once

#include <curlew/linalg/matrix.h>

#include <variant>

/// Dense matrices stored for the iteration, whose speed is that of the memory: as panels of eight
/// columns, tile after tile, so that a product reads one stream from end to end.
///
/// Vectors are read and written up to their padded length. The matrices' padding is zero, so finite
/// entries there do no harm. Arithmetic is in double precision however the entries are stored.
namespace curlew::linalg {

enum class Precision { single, full };

/// Single precision disturbs a factor's energy by 1e-7 over the root of its least scaled
/// eigenvalue, which may lie far below the least ratio of a pivot to its diagonal entry. Down to
/// this ratio that costs a preconditioner no iteration; at 1e-11 it can cost hundreds.
constexpr double least_pivot_for_single_precision = 1e-9;

using Tiles = std::variant<Buffer<double>, Buffer<float>>;

class PackedSymmetric {
public:
  void pack(MatrixView lower);

  /// Writes both triangles.
  void unpack(Matrix &full) const;

  /// y += factor A x
  void add_product(const double *x, double *y, double factor = 1) const;

  std::size_t bytes() const { return tiles.size() * sizeof(double); }

private:
  int size = 0;
  Buffer<double> tiles;
};

/// Rounding a Cholesky factor to single precision changes the matrix's energy by a relative
/// 1e-7 sqrt(condition), where rounding the matrix or its inverse would by 1e-7 condition.
class PackedCholesky {
public:
  void pack(const Split<MatrixView> &l, Precision precision);

  /// x = (L L^T)^-1 x, which clears the padding of x. That must be complex if L is.
  void solve(const Split<double *> &x) const;

  std::size_t bytes() const;

private:
  int size = 0;
  bool is_complex = false;
  Tiles tiles; ///< one part after the other; the diagonal tiles are inverted
};

class PackedMatrix {
public:
  /// Stores A, given A^T.
  void pack_transpose(MatrixView transposed, Precision precision);

  /// y += factor A x
  void add_product(const double *x, double *y, double factor = 1) const;

  /// y += factor A^T x
  void add_transposed_product(const double *x, double *y, double factor = 1) const;

  /// Asks the memory for the first tiles. It is best called a little before a product.
  void prefetch() const;

  int padded_rows() const { return rows; }
  int padded_columns() const { return columns; }
  std::size_t bytes() const;

private:
  int rows = 0, columns = 0;
  Tiles tiles;
};

/// y += A x, for a PackedSymmetric or a PackedMatrix. The vectors must be complex if A is.
template <typename Packed>
void add_product(const Split<Packed> &a, const Split<double *> &x, const Split<double *> &y)
{
  for_each_term(a.n_parts(), x.n_parts(),
                [&](Term t) { a[t.a].add_product(x[t.x], y[t.y], t.sign); });
}

/// y += A^T x, likewise.
inline void add_transposed_product(const Split<PackedMatrix> &a, const Split<double *> &x,
                                   const Split<double *> &y)
{
  for_each_term(a.n_parts(), x.n_parts(),
                [&](Term t) { a[t.a].add_transposed_product(x[t.x], y[t.y], t.sign); });
}

template <typename Packed>
std::size_t bytes(const Split<Packed> &a)
{
  return a.n_parts() * a.real().bytes();
}

} // namespace curlew::linalg
