#include "fem/elements/small_systems.h"

#include <curlew/fem/projection.h>

#include <algorithm>
#include <utility>

namespace curlew::fem {

void add_unsigned(const Space &space, bddc::SubdomainVectors &additive, int cell,
                  std::span<const double> amounts)
{
  std::vector<double> &entries = additive[space.subdomain_of(cell)];
  for (std::size_t i = 0; const int place : space.cell_dofs(cell))
    if (const double amount = amounts[i++]; place >= 0)
      entries[place] += amount;
}

AveragedProjection::AveragedProjection(const Space &space, Quadratures rules)
    : owner(&space), quadratures(std::move(rules)), interface(space.make_interface()),
      matrices(space.elements().size()), sums(space.zero_vectors()), weights(sums)
{
}

const std::vector<double> &AveragedProjection::matrix_for(int cell)
{
  std::vector<double> &matrix = matrices[owner->element_index(cell)];
  if (!matrix.empty())
    return matrix;
  const Element &element = owner->element(cell);
  const Quadrature &rule = quadratures[element.cell_type()];
  const std::vector<double> values = element.tabulate(rule.points).values;
  const std::size_t n = element.size();
  matrix = values;
  std::vector<double> mass(n * n);
  for (std::size_t column = 0; column < values.size() / n; ++column)
    for (std::size_t i = 0; i < n; ++i) {
      const double weighted = matrix[n * column + i] *= rule.weights[column / 3];
      for (std::size_t j = 0; j < n; ++j)
        mass[n * i + j] += weighted * values[n * column + j];
    }
  solve_small_system(element.size(), mass, matrix);
  return matrix;
}

void AveragedProjection::add(int cell, std::span<const Vector3> pulled_back, double weight)
{
  const double *column = matrix_for(cell).data();
  coefficients.assign(owner->element(cell).size(), 0.0);
  for (const Vector3 &value : pulled_back)
    for (const double component : value)
      for (double &coefficient : coefficients)
        coefficient += weight * component * *column++;
  owner->add(sums, cell, coefficients);
  std::ranges::fill(coefficients, weight);
  add_unsigned(*owner, weights, cell, coefficients);
}

bddc::SubdomainVectors AveragedProjection::take()
{
  interface.assemble(sums);
  interface.assemble(weights);
  for (std::size_t s = 0; s < sums.size(); ++s)
    std::ranges::transform(sums[s], weights[s], sums[s].begin(), std::divides());
  weights = owner->zero_vectors();
  return std::exchange(sums, weights);
}

} // namespace curlew::fem
