#include "neumann_problems.h"

#include <algorithm>
#include <utility>

namespace curlew::bddc {
namespace {

Triangles pack(std::span<const Side> sides)
{
  std::vector<linalg::MatrixView> matrices;
  for (const Side &side : sides)
    matrices.insert(matrices.end(), {side.energy, side.response});
  return Triangles(matrices);
}

std::vector<Side> unpack(const Triangles &matrices, const LocalBasis &basis)
{
  std::vector<Side> sides(basis.blocks.size());
  for (int b = 0; b < std::ssize(sides); ++b) {
    sides[b].energy = matrices[2 * b];
    sides[b].response = matrices[2 * b + 1];
    sides[b].n_dual = basis.blocks[b].n_dual;
  }
  return sides;
}

} // namespace

NeumannProblems::Factored::Factored(NeumannProblem posed, NeumannBlocks blocks)
    : problem(std::move(posed)), coarse(std::move(blocks.coarse)), least_pivot(blocks.least_pivot)
{
  energies.set_parts(coarse.n_parts());
  for (int p = 0; p < coarse.n_parts(); ++p) {
    std::vector<linalg::MatrixView> matrices;
    for (const linalg::Split<linalg::Matrix> &energy : blocks.energy)
      matrices.push_back(p < energy.n_parts() ? energy[p].view() : linalg::MatrixView());
    energies[p] = Triangles(matrices);
  }
  for (int b = 0; const LocalBasis::Block &block : problem.basis.blocks)
    has_all_energies = (energies.real().rows(b++) > 0 || block.n_dual == 0) && has_all_energies;
}

NeumannProblems::NeumannProblems(const SchurComplement &schur, bool keep_for_updates)
    : substructures(schur), updatable(keep_for_updates), states(schur.n_subdomains())
{
}

void NeumannProblems::matrix_changed(int subdomain)
{
  substructures.substructure(subdomain).matrix_changed();
  states[subdomain] = {};
}

void NeumannProblems::pose_anew(std::vector<std::vector<linalg::Triplet>> perturbation)
{
  perturbations = std::move(perturbation);
  for (State &state : states)
    state.is_final = false;
}

void NeumannProblems::examine(const ChangeOfBasis &change, const ByObject<double> &weights,
                              bool deluxe, AdaptiveConstraints &constraints)
{
  for (int s = 0; s < std::ssize(states); ++s) {
    const Substructure &substructure = substructures.substructure(s);
    const Wanted wanted{deluxe && !substructure.is_complex(), constraints.examined(s)};
    if (wanted.examined.empty())
      continue;
    std::vector<Side> sides = sides_of(change, s, wanted, constraints);
    for (std::size_t b = 0; b < sides.size(); ++b) {
      sides[b].subdomain = substructure.id();
      sides[b].weight = deluxe ? std::nullopt : std::optional(weights[s][b]);
    }
    // A finished subdomain is factored at once, so that only the subdomains at the front of this
    // sweep hold their Schur complements.
    for (const int finished : constraints.add(s, std::move(sides)))
      factor_finally(change, finished, deluxe);
  }
}

std::vector<Side> NeumannProblems::sides_of(const ChangeOfBasis &change, int subdomain,
                                            const Wanted &wanted, AdaptiveConstraints &constraints)
{
  State &state = states[subdomain];
  NeumannProblem problem = pose(change, subdomain);
  if (const auto &last = state.examination;
      last && last->objects == wanted.examined && last->problem == problem)
    return unpack(last->sides, problem.basis);

  NeumannBlocks blocks = factor_anew(subdomain, problem, wanted);
  std::vector<Side> sides = constraints.sides(subdomain, problem.basis, blocks);
  if (updatable)
    state.examination = {problem, wanted.examined, pack(sides)};
  if (!substructures.substructure(subdomain).is_complex()) // else the sum of the parts was factored
    state.factored.emplace(std::move(problem), std::move(blocks));
  return sides;
}

void NeumannProblems::factor_finally(const ChangeOfBasis &change, int subdomain, bool deluxe)
{
  State &state = states[subdomain];
  if (state.is_final)
    return;
  NeumannProblem problem = pose(change, subdomain);
  if (const auto &last = state.factored;
      !last || last->problem != problem || (deluxe && !last->has_all_energies)) {
    NeumannBlocks blocks = factor_anew(subdomain, problem, {deluxe, {}});
    state.factored.emplace(std::move(problem), std::move(blocks));
  }
  substructures.substructure(subdomain).settle();
  state.is_final = true;
  if (!updatable)
    state.factored->problem = {};
}

NeumannBlocks NeumannProblems::factor(const ChangeOfBasis &change, int subdomain, bool deluxe,
                                      const std::vector<bool> &wanted_energies)
{
  std::optional<Factored> &factored = states[subdomain].factored;
  if (!factored && !updatable) { // nothing need be kept
    NeumannBlocks blocks = factor_anew(subdomain, pose(change, subdomain), {deluxe, {}});
    substructures.substructure(subdomain).settle();
    return blocks;
  }
  factor_finally(change, subdomain, deluxe);
  NeumannBlocks blocks{.coarse = factored->coarse, .least_pivot = factored->least_pivot};
  blocks.energy.resize(wanted_energies.size());
  for (int b = 0; b < std::ssize(wanted_energies); ++b)
    if (wanted_energies[b])
      blocks.energy[b] = factored->energies.map([=](const Triangles &part) { return part[b]; });
  if (!updatable)
    states[subdomain] = {};
  return blocks;
}

NeumannProblem NeumannProblems::pose(const ChangeOfBasis &change, int subdomain) const
{
  return {change.local_basis(subdomain), perturbations[subdomain]};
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
