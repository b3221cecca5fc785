#include "neumann_problems.h"

#include <algorithm>
#include <utility>

namespace curlew::bddc {
namespace {

bool has_energies(std::span<const linalg::Split<linalg::Matrix>> energies, const LocalBasis &basis)
{
  return std::ranges::equal(energies, basis.blocks, [](const auto &energy, const auto &block) {
    return block.n_dual == 0 || energy.real().rows() > 0;
  });
}

/// Without what only the eigenproblems need.
NeumannBlocks lasting(NeumannBlocks blocks)
{
  return {std::move(blocks.coarse), std::move(blocks.energy), {}, {}};
}

} // namespace

NeumannProblems::NeumannProblems(const SchurComplement &schur, bool keep_for_updates)
    : substructures(schur), updatable(keep_for_updates), states(schur.n_subdomains())
{
}

void NeumannProblems::matrix_changed(int subdomain)
{
  substructures.substructure(subdomain).matrix_changed();
  states[subdomain] = {};
}

void NeumannProblems::set_perturbation(std::vector<std::vector<linalg::Triplet>> entries)
{
  perturbation = std::move(entries);
}

void NeumannProblems::examine(const ChangeOfBasis &change, const ByObject<double> &weights,
                              bool deluxe, AdaptiveConstraints &constraints)
{
  for (int s = 0; s < std::ssize(states); ++s) {
    const bool is_complex = substructures.substructure(s).is_complex(); // then factored again
    const Wanted wanted{deluxe && !is_complex, constraints.examined(s)};
    if (wanted.examined.empty())
      continue;
    State &state = states[s];
    Examination examination{pose(change, s), wanted.examined};
    if (state.examination != examination) {
      NeumannBlocks blocks = factor_anew(s, examination.problem, wanted);
      state.sides = constraints.sides(s, examination.problem.basis, blocks);
      if (updatable)
        state.examination = examination;
      if (!is_complex)
        state.factored = {std::move(examination.problem), lasting(std::move(blocks))};
    }
    for (std::size_t b = 0; b < state.sides.size(); ++b) {
      state.sides[b].subdomain = substructures.substructure(s).id();
      state.sides[b].weight = deluxe ? std::nullopt : std::optional(weights[s][b]);
    }
    // At once, so that only the subdomains at the front of this sweep hold their Schur complements.
    for (const int finished :
         constraints.add(s, updatable ? state.sides : std::exchange(state.sides, {})))
      factor_finally(change, finished, deluxe);
  }
}

void NeumannProblems::factor_finally(const ChangeOfBasis &change, int subdomain, bool deluxe)
{
  std::optional<Factored> &factored = states[subdomain].factored;
  NeumannProblem problem = pose(change, subdomain);
  if (!factored || factored->problem != problem ||
      (deluxe && !has_energies(factored->blocks.energy, problem.basis))) {
    NeumannBlocks blocks = factor_anew(subdomain, problem, {deluxe, {}});
    factored = {std::move(problem), lasting(std::move(blocks))};
  }
  substructures.substructure(subdomain).settle();
}

NeumannBlocks NeumannProblems::factor(const ChangeOfBasis &change, int subdomain, bool deluxe)
{
  factor_finally(change, subdomain, deluxe);
  std::optional<Factored> &factored = states[subdomain].factored;
  if (updatable)
    return factored->blocks;
  NeumannBlocks blocks = std::move(factored->blocks);
  factored.reset();
  return blocks;
}

NeumannProblem NeumannProblems::pose(const ChangeOfBasis &change, int subdomain) const
{
  NeumannProblem problem{change.local_basis(subdomain), {}};
  if (!perturbation.empty())
    problem.perturbation = perturbation[subdomain];
  return problem;
}

NeumannBlocks NeumannProblems::factor_anew(int subdomain, const NeumannProblem &problem,
                                           const Wanted &wanted)
{
  states[subdomain].factored.reset(); // stays so after a breakdown
  ++count;
  Substructure &substructure = substructures.substructure(subdomain);
  substructure.use_sum_of_parts(!wanted.examined.empty());
  return substructure.factor(problem, wanted, substructures.workspace());
}

} // namespace curlew::bddc
