#include "combination.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace curlew::mesh {
namespace {

/// Replaces a basis by a basis of its integer combinations that are orthogonal to `row`.
/// Euclid's algorithm on the products gathers their divisor in one vector, which is dropped.
void restrict_basis(std::vector<Combination> &basis, std::span<const int> row)
{
  Combination pivot;
  std::int64_t pivot_product = 0;
  std::vector<Combination> orthogonal;
  for (Combination &vector : basis) {
    std::int64_t product = 0;
    for (const Term &term : vector)
      product += std::int64_t{term.coefficient} * row[term.index];
    while (product != 0) {
      if (pivot_product != 0) {
        append_scaled(vector, static_cast<int>(-(product / pivot_product)), pivot);
        collect_terms(vector);
        product %= pivot_product;
      }
      if (product != 0) {
        std::swap(vector, pivot);
        std::swap(product, pivot_product);
      }
    }
    if (!vector.empty())
      orthogonal.push_back(std::move(vector));
  }
  basis = std::move(orthogonal);
}

} // namespace

void append_scaled(std::vector<Term> &sum, int factor, std::span<const Term> terms)
{
  for (const Term &term : terms)
    sum.push_back({term.index, factor * term.coefficient});
}

void collect_terms(std::vector<Term> &terms)
{
  std::ranges::sort(terms);
  std::size_t kept = 0;
  for (std::size_t next = 0; next < terms.size();) {
    Term sum{terms[next].index, 0};
    for (; next < terms.size() && terms[next].index == sum.index; ++next)
      sum.coefficient += terms[next].coefficient;
    if (sum.coefficient != 0)
      terms[kept++] = sum;
  }
  terms.resize(kept);
}

Combination substitute(std::span<const Term> terms, std::span<const Combination> values)
{
  Combination sum;
  for (const Term &term : terms)
    append_scaled(sum, term.coefficient, values[term.index]);
  collect_terms(sum);
  return sum;
}

GeneralSolution solve_over_integers(int n_unknowns, std::span<const Combination> relations)
{
  std::vector<Combination> basis(n_unknowns);
  for (int unknown = 0; unknown < n_unknowns; ++unknown)
    basis[unknown] = {{unknown, 1}};
  for (const Combination &relation : relations) {
    std::vector<int> row(n_unknowns);
    for (const Term &term : relation)
      row[term.index] = term.coefficient;
    restrict_basis(basis, row);
  }

  GeneralSolution solution{static_cast<int>(basis.size()), std::vector<Combination>(n_unknowns)};
  for (int parameter = 0; parameter < solution.n_parameters; ++parameter)
    for (const Term &term : basis[parameter])
      solution.unknowns[term.index].push_back({parameter, term.coefficient});
  return solution;
}

} // namespace curlew::mesh
