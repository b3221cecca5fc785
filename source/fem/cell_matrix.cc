#include <curlew/fem/cell_matrix.h>

#include <algorithm>

extern "C" void dsyrk_(const char *, const char *, const int *, const int *, const double *,
                       const double *, const int *, const double *, double *, const int *);

// With F = R J / sqrt|det J| for alpha = R^T R, and G = sqrt(beta |det J|) J^-T, entry (i, j) is
//   sum over the points of  w (F curl phi_i . F curl phi_j  +  G phi_i . G phi_j),
// where the phi are the functions of the reference cell.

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

Matrix times(double factor, const Matrix &m)
{
  return {scaled(factor, m[0]), scaled(factor, m[1]), scaled(factor, m[2])};
}

/// sqrt(weight) F
Matrix curl_map(const CellCoefficients &coefficients, int q, const Jacobian &jacobian,
                double weight)
{
  const double scale = weight / std::abs(jacobian.determinant);
  const Matrix &j = jacobian.forward;
  if (coefficients.alpha_tensor.empty())
    return times(std::sqrt(scale * at_point(coefficients.alpha, q)), j);
  const Matrix root = times(std::sqrt(scale), square_root(at_point(coefficients.alpha_tensor, q)));
  return {product(root, j[0]), product(root, j[1]), product(root, j[2])};
}

/// sqrt(weight) G
Matrix value_map(const CellCoefficients &coefficients, int q, const Jacobian &jacobian,
                 double weight)
{
  return times(std::sqrt(weight * std::abs(jacobian.determinant) * at_point(coefficients.beta, q)),
               jacobian.covariant);
}

/// Writes three columns of B: the components of the n functions at one point, mapped.
void map_functions(const Matrix m, const double *from, int n, double *to)
{
  for (int c = 0; c < 3; ++c)
    for (int i = 0; i < n; ++i)
      to[c * n + i] = m[0][c] * from[i] + m[1][c] * from[n + i] + m[2][c] * from[2 * n + i];
}

/// Appends, for each pair (a, b), the integrals of u_a v_b + u_b v_a, or of u_a v_a if a = b.
void append_references(const std::vector<double> &table, int n, const Quadrature &rule,
                       std::vector<double> &references)
{
  for (const auto &[a, b] : index_pairs) {
    references.resize(references.size() + n * n);
    double *matrix = &references[references.size() - n * n];
    for (int j = 0; j < n; ++j)
      for (int q = 0; q < rule.size(); ++q) {
        const double *u = &table[n * (a + 3 * q)], *v = &table[n * (b + 3 * q)];
        const double weight = a == b ? rule.weights[q] / 2 : rule.weights[q];
        const double u_j = weight * u[j], v_j = weight * v[j];
        for (int i = j; i < n; ++i)
          matrix[i + n * j] += u[i] * v_j + v[i] * u_j;
      }
  }
}

} // namespace

CellMatrix::CellMatrix(const CellValues &values)
    : cell(&values), factor(6 * values.n_points() * values.n_functions()),
      matrix(values.n_functions() * values.n_functions())
{
}

std::span<double> CellMatrix::whole(const CellCoefficients &coefficients)
{
  return compute(coefficients, true);
}

std::span<double> CellMatrix::mass(const CellCoefficients &coefficients)
{
  return compute(coefficients, false);
}

std::span<double> CellMatrix::compute(const CellCoefficients &coefficients, bool with_curls)
{
  const std::size_t alphas = coefficients.alpha_tensor.empty() ? coefficients.alpha.size()
                                                               : coefficients.alpha_tensor.size();
  const bool constant = coefficients.beta.size() == 1 && (alphas == 1 || !with_curls);
  std::ranges::fill(matrix, 0.0);
  if (constant && cell->geometry().is_affine())
    combine_references(coefficients, with_curls);
  else
    integrate(coefficients, with_curls);
  return matrix;
}

// Where F and G are constant, the entries of F^T F and G^T G come out of the sum over the points.
void CellMatrix::combine_references(const CellCoefficients &coefficients, bool with_curls)
{
  if (references.empty()) {
    const Tabulation &table = cell->tabulation();
    append_references(table.values, table.n_functions, cell->quadrature(), references);
    append_references(table.curls, table.n_functions, cell->quadrature(), references);
  }
  const double *reference = references.data();
  const auto add_terms = [&](const Matrix &map) {
    for (const auto &[a, b] : index_pairs) {
      if (const double metric = dot(map[a], map[b]); metric != 0)
        for (std::size_t k = 0; k < matrix.size(); ++k)
          matrix[k] += metric * reference[k];
      reference += matrix.size();
    }
  };
  const Jacobian &jacobian = cell->geometry().jacobian(0);
  add_terms(value_map(coefficients, 0, jacobian, 1));
  if (with_curls)
    add_terms(curl_map(coefficients, 0, jacobian, 1));
}

void CellMatrix::integrate(const CellCoefficients &coefficients, bool with_curls)
{
  const Tabulation &table = cell->tabulation();
  const int n = table.n_functions;
  int columns = 0;
  for (int q = 0; q < cell->n_points(); ++q) {
    const Jacobian &jacobian = cell->geometry().jacobian(q);
    const double weight = cell->quadrature().weights[q];
    map_functions(value_map(coefficients, q, jacobian, weight), &table.values[3 * n * q], n,
                  &factor[n * columns]);
    columns += 3;
    if (with_curls) {
      map_functions(curl_map(coefficients, q, jacobian, weight), &table.curls[3 * n * q], n,
                    &factor[n * columns]);
      columns += 3;
    }
  }
  const double one = 1;
  dsyrk_("L", "N", &n, &columns, &one, factor.data(), &n, &one, matrix.data(), &n);
}

} // namespace curlew::fem
