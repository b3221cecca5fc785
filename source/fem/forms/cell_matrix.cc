#include "map_functions.h"

#include <curlew/fem/cell_matrix.h>
#include <curlew/fem/discrete_gradient.h>
#include <curlew/linalg/dense.h>
#include <curlew/linalg/simd.h>

#include <algorithm>
#include <cassert>

// With the functions phi of the reference cell, entry (i, j) is
//   sum over the points of  w (F D phi_i . F D phi_j  +  G phi_i . G phi_j).
// For alpha = R^T R,   an edge element has F = R J / sqrt|det J|,     G = sqrt(beta |det J|) J^-T,
//                      and Lagrange's  F = R J^-T sqrt|det J|,    G = sqrt(beta |det J|).
// A scalar is taken as the first component of a vector, so that both go through the same kernels.

namespace curlew::fem {
namespace {

/// The independent entries of a symmetric tensor.
constexpr std::array<std::array<int, 2>, 6> index_pairs{
    {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

template <typename T>
const T &at_point(const std::vector<T> &samples, int q)
{
  return samples[samples.size() == 1 ? 0 : q];
}

Matrix3 times(double factor, const Matrix3 &m)
{
  return {factor * m[0], factor * m[1], factor * m[2]};
}

/// R m, for R^T R = scale tensor.
Matrix3 root_times(double scale, const SymmetricTensor &tensor, const Matrix3 &m)
{
  const Matrix3 root = times(std::sqrt(scale), square_root(tensor));
  return {product(root, m[0]), product(root, m[1]), product(root, m[2])};
}

/// sqrt(weight) F
Matrix3 derivative_map(Family family, const CellCoefficients &coefficients, int q,
                       const Jacobian &jacobian, double weight)
{
  const double volume = std::abs(jacobian.determinant);
  const double scale = family == Family::edge ? weight / volume : weight * volume;
  const Matrix3 &j = family == Family::edge ? jacobian.forward : jacobian.covariant;
  if (coefficients.alpha_tensor.empty())
    return times(std::sqrt(scale * at_point(coefficients.alpha, q)), j);
  return root_times(scale, at_point(coefficients.alpha_tensor, q), j);
}

/// sqrt(weight) G
Matrix3 value_map(Family family, const CellCoefficients &coefficients, int q,
                  const Jacobian &jacobian, double weight)
{
  const double scale = weight * std::abs(jacobian.determinant);
  if (!coefficients.beta_tensor.empty())
    return root_times(scale, at_point(coefficients.beta_tensor, q), jacobian.covariant);
  return times(std::sqrt(scale * at_point(coefficients.beta, q)),
               family == Family::edge ? jacobian.covariant : Matrix3{{{1, 0, 0}, {}, {}}});
}

bool has_mass(const CellCoefficients &coefficients)
{
  return !coefficients.beta_tensor.empty() ||
         std::ranges::any_of(coefficients.beta, [](double beta) { return beta != 0; });
}

/// B is built and multiplied for this many points at a time, which keeps it in the cache.
constexpr int points_per_batch = 8;

linalg::Matrix padded_table(const std::vector<double> &table, int n_functions)
{
  linalg::Matrix result(n_functions, static_cast<int>(table.size()) / n_functions);
  for (int column = 0; column < result.columns(); ++column)
    std::copy_n(&table[column * n_functions], n_functions, result.column(column));
  return result;
}

linalg::Matrix padded_scalars(const Tabulation &table, int n_points)
{
  const int n = table.n_functions;
  linalg::Matrix result(n, 3 * n_points);
  for (int q = 0; q < n_points; ++q)
    std::copy_n(&table.scalars[q * n], n, result.column(3 * q));
  return result;
}

/// Appends, for each pair (a, b), the integrals of u_a v_b + u_b v_a, or of u_a v_a if a = b.
void append_references(const linalg::Matrix &table, const Quadrature &rule,
                       std::vector<linalg::Matrix> &references)
{
  const int n = table.rows();
  for (const auto &[a, b] : index_pairs) {
    linalg::Matrix &matrix = references.emplace_back(n, n);
    for (int j = 0; j < n; ++j)
      for (int q = 0; q < rule.size(); ++q) {
        const double *u = table.column(a + 3 * q), *v = table.column(b + 3 * q);
        const double weight = a == b ? rule.weights[q] / 2 : rule.weights[q];
        const double u_j = weight * u[j], v_j = weight * v[j];
        for (int i = j; i < n; ++i)
          matrix(i, j) += u[i] * v_j + v[i] * u_j;
      }
  }
}

} // namespace

void apply_signs(std::span<const std::int8_t> signs, linalg::MatrixView matrix)
{
  if (std::ranges::find(signs, -1) != signs.end())
    for (int j = 0; j < matrix.columns; ++j) {
      const double column_sign = signs[j];
      for (int i = j; i < matrix.rows; ++i)
        matrix(i, j) *= column_sign * signs[i];
    }
}

CellMatrix::CellMatrix(const CellValues &cell_values, Functions functions)
    : cell(&cell_values), family(cell->space().basis().family), function_set(functions),
      by_element(cell->space().elements().size())
{
}

void CellMatrix::follow_element()
{
  tables = &by_element[cell->space().element_index(cell->cell())];
  if (tables->values.rows() == 0 && function_set == Functions::gradients) {
    const Tabulation table =
        potentials_of(cell->space().element(cell->cell())).tabulate(cell->quadrature().points);
    tables->values = padded_table(table.gradients, table.n_functions);
  } else if (tables->values.rows() == 0) {
    const Tabulation &table = cell->tabulation();
    const bool edge = family == Family::edge;
    tables->values = edge ? padded_table(table.values, table.n_functions)
                          : padded_scalars(table, cell->n_points());
    tables->derivatives = padded_table(edge ? table.curls : table.gradients, table.n_functions);
  }
  if (const int n = cell->n_functions(); cell->has_own_curls() && function_set == Functions::own)
    for (int column = 0; column < tables->derivatives.columns(); ++column)
      std::copy_n(&cell->tabulation().curls[column * n], n, tables->derivatives.column(column));
  if (const int n = tables->values.rows(); matrix.rows() != n) {
    matrix.reset(n, n);
    factor.reset(n, 6 * points_per_batch);
  }
}

linalg::MatrixView CellMatrix::whole(const CellCoefficients &coefficients)
{
  assert(function_set == Functions::own);
  return compute(coefficients, true);
}

linalg::MatrixView CellMatrix::mass(const CellCoefficients &coefficients)
{
  return compute(coefficients, false);
}

linalg::MatrixView CellMatrix::compute(const CellCoefficients &coefficients, bool with_alpha)
{
  const std::size_t alphas = coefficients.alpha_tensor.empty() ? coefficients.alpha.size()
                                                               : coefficients.alpha_tensor.size();
  assert(!with_alpha || alphas == 1 || alphas == std::size_t(cell->n_points()));
  assert(coefficients.beta.size() <= 1 || std::ssize(coefficients.beta) == cell->n_points());
  const bool constant = coefficients.beta.size() <= 1 && coefficients.beta_tensor.size() <= 1 &&
                        (alphas == 1 || !with_alpha);
  follow_element();
  // Hanging cells have too many elements to keep the references of all.
  if (constant && cell->is_uniform() && cell->space().mesh().hanging(cell->cell()) == nullptr)
    combine_references(coefficients, with_alpha);
  else
    integrate(coefficients, with_alpha);
  return matrix;
}

// Where F and G are constant, the entries of F^T F and G^T G come out of the sum over the points.
void CellMatrix::combine_references(const CellCoefficients &coefficients, bool with_alpha)
{
  std::vector<linalg::Matrix> &references = tables->references;
  if (references.empty()) {
    append_references(tables->values, cell->quadrature(), references);
    if (function_set == Functions::own)
      append_references(tables->derivatives, cell->quadrature(), references);
  }
  std::array<double, 2 * index_pairs.size()> weights{};
  std::array<const double *, weights.size()> terms{};
  int n_terms = 0;
  const auto add_products = [&](const Matrix3 &left, const Matrix3 &right,
                                const linalg::Matrix *reference) {
    for (const auto &[a, b] : index_pairs) {
      weights[n_terms] = dot(left[a], right[b]);
      terms[n_terms] = (reference++)->column(0);
      n_terms += weights[n_terms] != 0 ? 1 : 0; // half of them vanish on a brick
    }
  };
  const auto add_terms = [&](const Matrix3 &map, const linalg::Matrix *reference) {
    add_products(map, map, reference);
  };
  const Jacobian &jacobian = cell->geometry().jacobian(0);
  if (const Matrix3 &map = jacobian.covariant; !coefficients.beta_tensor.empty()) { // needs no root
    const SymmetricTensor beta =
        scaled(std::abs(jacobian.determinant), coefficients.beta_tensor[0]);
    add_products(map, {product(beta, map[0]), product(beta, map[1]), product(beta, map[2])},
                 references.data());
  } else if (has_mass(coefficients))
    add_terms(value_map(family, coefficients, 0, jacobian, 1), references.data());
  if (with_alpha)
    add_terms(derivative_map(family, coefficients, 0, jacobian, 1),
              &references[index_pairs.size()]);

  linalg::simd::run([&, sum = matrix.view()]<typename Registers>(Registers) {
    for (int j = 0; j < sum.columns; ++j)
      for (int i = j - j % Registers::lanes; i < sum.rows; i += Registers::lanes) {
        typename Registers::Vector entries{}, term;
        for (int t = 0; t < n_terms; ++t) {
          Registers::load(term, terms[t] + i + j * sum.stride);
          entries += weights[t] * term;
        }
        Registers::store(&sum(i, j), entries);
      }
  });
}

void CellMatrix::integrate(const CellCoefficients &coefficients, bool with_alpha)
{
  const int n = matrix.rows();
  const bool with_beta = has_mass(coefficients);
  matrix.reset_lower(n);
  if (!with_alpha && !with_beta)
    return;
  for (int first = 0; first < cell->n_points(); first += points_per_batch) {
    int columns = 0;
    linalg::simd::run([&]<typename Registers>(Registers) {
      for (int q = first; q < std::min(first + points_per_batch, cell->n_points()); ++q) {
        const auto append = [&](const Matrix3 &map, const linalg::Matrix &table) {
          map_functions<Registers>(map, table.view().block(0, 3 * q, n, 3),
                                   factor.view().block(0, columns, n, 3));
          columns += 3;
        };
        const Jacobian &jacobian = cell->geometry().jacobian(q);
        const double weight = cell->quadrature().weights[q];
        if (with_beta)
          append(value_map(family, coefficients, q, jacobian, weight), tables->values);
        if (with_alpha)
          append(derivative_map(family, coefficients, q, jacobian, weight), tables->derivatives);
      }
    });
    linalg::add_gram(matrix, factor.view().block(0, 0, n, columns));
  }
}

} // namespace curlew::fem
