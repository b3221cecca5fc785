#include "eigenproblem.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/sparse_columns.h>

#include <algorithm>
#include <cassert>

namespace curlew::bddc {
namespace {

using linalg::Matrix;

/// Adds A^-1, unless A breaks down. Overwrites A.
void add_inverse(Matrix &sum, Matrix &a, Matrix &work)
{
  if (!linalg::cholesky(a))
    return;
  linalg::invert_transpose(work, a);
  linalg::add_gram(sum, work);
}

/// The inverse of the leading block of A.
Matrix leading_inverse(const Matrix &a, int size, Matrix &work)
{
  Matrix inverse(size, size), block(a.view().block(0, 0, size, size));
  add_inverse(inverse, block, work);
  return inverse;
}

/// The inverse of A_i's dual block, since the primal coefficients never jump.
Matrix jump_compliance(std::span<const Side> sides, const Side &side, Matrix &work)
{
  const int size = side.energy.rows(), n_dual = side.n_dual;
  const double d = side.weight.value_or(1);
  Matrix energy(size, size);
  for (const Side &other : sides)
    if (&other != &side)
      linalg::add_lower(energy, d * d, other.energy);
  if (side.weight) {
    linalg::add_lower(energy, (1 - d) * (1 - d), side.energy);
    return leading_inverse(energy, n_dual, work);
  }
  Matrix compliance(size, size);
  add_inverse(compliance, energy, work);
  energy.assign(side.energy);
  add_inverse(compliance, energy, work);
  if (n_dual == size)
    return compliance;
  return leading_inverse(leading_inverse(compliance, size, work), n_dual, work);
}

double dual_trace(const Side &side)
{
  double trace = 0;
  for (int j = 0; j < side.n_dual; ++j)
    trace += side.energy(j, j);
  return trace;
}

/// The eigenproblem's left side, as a Schur complement. The stiffer a subdomain, the more it counts
/// in the mean that the jump is taken against.
Matrix jump_response(std::span<const Side> sides, const Side &side, Matrix &work)
{
  const int size = side.response.rows(), shared = size - side.n_dual;
  const double n = static_cast<double>(sides.size());
  double others = 0;
  for (const Side &other : sides)
    others += &other == &side ? 0 : dual_trace(other);
  work.reset(size, size);
  for (const Side &term : sides) {
    const bool own = &term == &side;
    const double basis_weight = own ? 1 : -dual_trace(term) / others;
    const double inverse_weight = n == 2 ? 1 : own ? n / (n - 1) : 0;
    for (int j = 0; j < size; ++j) {
      for (int i = j; i < shared; ++i)
        work(i, j) += term.response(i, j);
      for (int i = std::max(j, shared); i < size; ++i)
        work(i, j) += (j < shared ? basis_weight : inverse_weight) * term.response(i, j);
    }
  }
  // After a breakdown, what has not been eliminated counts as fixed, which only loses some modes.
  static_cast<void>(linalg::eliminate(work, shared));
  Matrix response(side.n_dual, side.n_dual);
  linalg::add_lower(response, -1, work.view().block(shared, shared, side.n_dual, side.n_dual));
  return response;
}

/// N under the constraints W: the Schur complement of [W; I] N [W; I]^T.
void constrain(Matrix &n, const Matrix &w, Matrix &work)
{
  linalg::SparseColumns t;
  for (int k = 0; k < w.rows(); ++k) {
    for (int i = 0; i < n.rows(); ++i)
      t.add(i, w(k, i));
    t.close_column();
  }
  for (int i = 0; i < n.rows(); ++i) {
    t.add(i, 1);
    t.close_column();
  }
  Matrix bordered;
  linalg::symmetrize(n);
  linalg::congruence(bordered, n, t, work);
  if (linalg::eliminate(bordered, w.rows()))
    n.assign(bordered.view().block(w.rows(), w.rows(), n.rows(), n.rows()));
  else
    n.reset(n.rows(), n.rows());
}

/// The eigenvectors of N w = lambda M w above the threshold, as rows. Overwrites both matrices.
Matrix dominant_modes(Matrix &n, Matrix &m, double threshold, Matrix &work)
{
  // There are none if threshold M - N is positive definite, which is far cheaper to find out.
  work.reset(n.rows(), n.rows());
  linalg::add_lower(work, threshold, m);
  linalg::add_lower(work, -1, n);
  if (linalg::cholesky(work) || !linalg::cholesky(m))
    return {};

  linalg::symmetrize(n);
  linalg::solve_triangular_transposed(n, m);
  linalg::transpose(work, n);
  linalg::solve_triangular_transposed(work, m);
  Matrix modes;
  linalg::transpose(modes, linalg::eigenpairs_above(work, threshold).vectors);
  linalg::solve_triangular(modes, m);
  return modes;
}

/// Appends the last of the new rows, as many as leave the matrix no taller than wide.
void append_rows(Matrix &all, const Matrix &rows)
{
  const int count = std::min(rows.rows(), rows.columns() - all.rows());
  if (count <= 0)
    return;
  Matrix joined(all.rows() + count, rows.columns());
  for (int j = 0; j < rows.columns(); ++j) {
    if (all.rows() > 0)
      std::copy_n(all.column(j), all.rows(), joined.column(j));
    std::copy_n(rows.column(j) + rows.rows() - count, count, joined.column(j) + all.rows());
  }
  all = std::move(joined);
}

} // namespace

Matrix costly_jumps(std::span<const Side> sides, double threshold)
{
  assert(sides.size() >= 2 && threshold >= 1);
  Matrix constraints, work;
  for (const Side &side : sides.first(sides.size() == 2 ? 1 : sides.size())) {
    if (constraints.rows() == side.n_dual)
      break;
    Matrix left = jump_response(sides, side, work), right = jump_compliance(sides, side, work);
    if (constraints.rows() > 0)
      constrain(left, constraints, work);
    append_rows(constraints, dominant_modes(left, right, threshold, work));
  }
  return constraints;
}

} // namespace curlew::bddc
