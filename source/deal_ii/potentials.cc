#include "potentials.h"

#include <curlew/linalg/dense.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::deal_ii {
namespace {

/// The bubbles are six times the integrals of the Legendre polynomials on (0, 1).
double polynomial(int m, double x, bool is_derivative)
{
  if (m < 2)
    return is_derivative ? 2 * m - 1 : m == 0 ? 1 - x : x;
  std::vector<double> legendre{1, 2 * x - 1};
  legendre.resize(m + 1);
  for (int k = 2; k <= m; ++k)
    legendre[k] = ((2 * k - 1) * (2 * x - 1) * legendre[k - 1] - (k - 1) * legendre[k - 2]) / k;
  return is_derivative ? 6 * legendre[m - 1] : 3 * (legendre[m] - legendre[m - 2]) / (2 * m - 1);
}

/// Chebyshev's points, which determine a polynomial of the order.
double sample_point(int k, int order)
{
  return (1 - std::cos(std::numbers::pi * (k + 0.5) / (order + 1))) / 2;
}

/// The C with C basis = targets, where each row holds the samples of a function.
linalg::Matrix expand(const linalg::Matrix &targets, const linalg::Matrix &basis)
{
  linalg::Matrix gram(basis.rows(), basis.rows()), c(targets.rows(), basis.rows());
  linalg::add_gram(gram, basis);
  for (int sample = 0; sample < basis.columns(); ++sample)
    for (int j = 0; j < basis.rows(); ++j)
      for (int i = 0; i < targets.rows(); ++i)
        c(i, j) += targets(i, sample) * basis(j, sample);
  if (!linalg::cholesky(gram.view()))
    throw InputError("the functions of this FE_Nedelec are not independent.");
  linalg::solve_triangular_transposed(c.view(), gram.view());
  linalg::solve_triangular(c.view(), gram.view());
  for (int j = 0; j < c.columns(); ++j)
    for (int i = 0; i < c.rows(); ++i)
      c(i, j) = std::abs(c(i, j)) < negligible_coefficient ? 0 : c(i, j);
  return c;
}

Potential numbered_potential(int number, int order)
{
  const int n = order + 1;
  return {number % n, number / n % n, number / n / n};
}

linalg::Matrix expand_gradients(const Forest &forest)
{
  const int p = forest.order, n_potentials = (p + 1) * (p + 1) * (p + 1);
  linalg::Matrix shapes(3 * p * (p + 1) * (p + 1), 3 * n_potentials);
  linalg::Matrix targets(n_potentials, shapes.columns());
  for (int sample = 0; sample < shapes.columns(); ++sample) {
    const int component = sample % 3;
    const auto [i, j, k] = numbered_potential(sample / 3, p);
    const std::array point{sample_point(i, p), sample_point(j, p), sample_point(k, p)};
    for (int function = 0; function < shapes.rows(); ++function)
      shapes(function, sample) = forest.shape(function, point, component);
    for (int number = 0; number < n_potentials; ++number) {
      targets(number, sample) = 1;
      for (int axis = 0; axis < 3; ++axis)
        targets(number, sample) *=
            polynomial(numbered_potential(number, p)[axis], point[axis], axis == component);
    }
  }
  linalg::Matrix by_columns;
  linalg::transpose(by_columns, expand(targets, shapes));
  return by_columns;
}

} // namespace

Potential vertex_potential(int vertex)
{
  return {vertex & 1, vertex >> 1 & 1, vertex >> 2};
}

std::array<int, 2> vertices_of_line(int line)
{
  constexpr std::array<int, 12> starts{0, 1, 0, 2, 4, 5, 4, 6, 0, 1, 2, 3};
  return {starts[line], starts[line] + (line >= 8 ? 4 : line % 4 < 2 ? 2 : 1)};
}

Potential line_potential(int line, int k)
{
  const auto [from, to] = vertices_of_line(line);
  Potential potential = vertex_potential(from);
  potential[(to - from) / 2] = k + 1;
  return potential;
}

Entity entity_of(const Potential &potential)
{
  return {std::min(potential[0], 2), std::min(potential[1], 2), std::min(potential[2], 2)};
}

Potentials::Potentials(const Forest &forest)
    : degree(forest.order), gradients(expand_gradients(forest))
{
  const int n = degree + 1;
  for (int half = 0; half < 2; ++half) {
    linalg::Matrix own(n, n), inherited(n, n);
    for (int m = 0; m < n; ++m)
      for (int k = 0; k < n; ++k) {
        own(m, k) = polynomial(m, sample_point(k, degree), false);
        inherited(m, k) = polynomial(m, (half + sample_point(k, degree)) / 2, false);
      }
    halves[half] = expand(inherited, own);
  }

  // The first function of each line must be Whitney's, which alone make up the hats' gradients.
  for (int vertex = 0; vertex < 8; ++vertex) {
    std::vector<double> rest(n_functions());
    add_gradient(1, vertex_potential(vertex), rest);
    for (int line = 0, first = 0; line < 12; ++line, first += degree)
      rest[first] -= (vertices_of_line(line)[1] == vertex) - (vertices_of_line(line)[0] == vertex);
    if (std::ranges::any_of(rest, [](double value) { return std::abs(value) > 1e-7; }))
      throw InputError("this version of deal.II has an FE_Nedelec that is not hierarchical.");
  }
}

Entity Potentials::entity_of_function(int function) const
{
  if (function < 12 * degree)
    return entity_of(line_potential(function / degree, 1));
  Entity entity{2, 2, 2};
  if (const int face = (function - 12 * degree) / (2 * degree * (degree - 1)); face < 6)
    entity[face / 2] = face % 2;
  return entity;
}

void Potentials::add_gradient(double factor, const Potential &potential,
                              std::span<double> coefficients) const
{
  const auto [i, j, k] = potential;
  const double *const column = gradients.column(i + (degree + 1) * (j + (degree + 1) * k));
  for (int function = 0; function < n_functions(); ++function)
    coefficients[function] += factor * column[function];
}

void Potentials::add_inherited_gradient(const Potential &potential, int corner,
                                        const std::function<bool(const Entity &)> &takes,
                                        std::span<double> coefficients) const
{
  for (int number = 0; number < gradients.columns(); ++number) {
    const Potential own = numbered_potential(number, degree);
    double factor = 1;
    for (int axis = 0; axis < 3; ++axis)
      factor *= halves[corner >> axis & 1](potential[axis], own[axis]);
    if (factor != 0 && takes(entity_of(own)))
      add_gradient(factor, own, coefficients);
  }
}

} // namespace curlew::deal_ii
