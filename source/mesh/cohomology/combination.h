#pragma once

#include <compare>
#include <span>
#include <vector>

namespace curlew::mesh {

struct Term {
  int index = 0;
  int coefficient = 0;

  auto operator<=>(const Term &) const = default;
};

/// A sparse vector of integers, with ascending indices and no zeros.
using Combination = std::vector<Term>;

/// Appends factor * terms, which leaves `sum` in need of collect_terms().
void append_scaled(std::vector<Term> &sum, int factor, std::span<const Term> terms);

/// Makes a Combination of any terms.
void collect_terms(std::vector<Term> &terms);

/// The sum of coefficient * values[index] over the terms.
Combination substitute(std::span<const Term> terms, std::span<const Combination> values);

/// All integer solutions of `relations` = 0, as combinations of free integer parameters.
struct GeneralSolution {
  int n_parameters = 0;
  std::vector<Combination> unknowns;
};

/// Its time grows as the number of unknowns times that of the relations, so it is meant for the
/// small system that a reduction leaves.
GeneralSolution solve_over_integers(int n_unknowns, std::span<const Combination> relations);

} // namespace curlew::mesh
