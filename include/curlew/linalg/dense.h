#pragma once

#include <curlew/linalg/matrix.h>

#include <span>
#include <vector>

/// Level-3 kernels for matrices that fit the cache. BLAS libraries repack their operands at each
/// call, which at a few hundred rows costs as much as the arithmetic; these work in place, with the
/// widest vector instructions of the processor at hand. Large factorisations go to LAPACK.
///
/// Of a symmetric matrix only the lower triangle counts; what stands above it is undefined.
namespace curlew::linalg {

/// C += A A^T, for a symmetric C.
void add_gram(MatrixView c, MatrixView a);

/// Eliminates the first unknowns of a symmetric matrix, by Cholesky. Their columns become those of
/// the factor L, and the rest the Schur complement. Returns false at a pivot that is not positive.
///
/// A complex matrix becomes L L^T too, with no conjugate. That needs no pivoting if both of its
/// parts are semidefinite and their sum is definite.
[[nodiscard]] bool eliminate(const Split<MatrixView> &a, int pivots);

[[nodiscard]] inline bool cholesky(const Split<MatrixView> &a)
{
  return eliminate(a, a.real().rows);
}

/// X = X L^-1, for a lower triangular L. Both are real, or both complex.
void solve_triangular(const Split<MatrixView> &x, const Split<MatrixView> &l);

/// X = X L^-T
void solve_triangular_transposed(const Split<MatrixView> &x, const Split<MatrixView> &l);

/// W = L^-T, so that W W^T inverts L L^T.
void invert_transpose(Matrix &w, MatrixView l);

/// C += factor A, for a symmetric C and the leading block of a symmetric A.
void add_lower(MatrixView c, double factor, MatrixView a);

/// Copies the lower triangle into the upper.
void symmetrize(MatrixView a);

/// B = A^T
void transpose(Matrix &b, MatrixView a);

struct Eigenpairs {
  std::vector<double> values; ///< ascending
  Matrix vectors;             ///< one in each column
};

/// The eigenpairs of a symmetric matrix whose eigenvalues exceed the bound. Overwrites the matrix.
Eigenpairs eigenpairs_above(MatrixView a, double bound);

/// x = A^-1 x for a small matrix, by columns, that need not be symmetric. Returns false if it is
/// singular.
[[nodiscard]] bool solve_general(std::vector<Complex> matrix, std::span<Complex> x);

/// The operations of a factorisation of `pivots` unknowns that are coupled to `rest` others.
constexpr double elimination_flops(double pivots, double rest)
{
  return pivots * (pivots * pivots / 3 + pivots * rest + rest * rest);
}

} // namespace curlew::linalg
