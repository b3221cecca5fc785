#include "races.h"

#include <curlew/bddc/solver.h>
#include <curlew/fem/data.h>
#include <curlew/linalg/elimination_tree.h>

#include <camd.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace curlew::benchmark {
namespace {

/// For each subdomain, its unknowns that another has too.
std::vector<std::vector<int>> shared_unknowns(std::span<const bddc::Subdomain> subdomains)
{
  std::unordered_map<GlobalIndex, int> holders;
  for (const bddc::Subdomain &subdomain : subdomains)
    for (const GlobalIndex dof : subdomain.dofs)
      ++holders[dof];
  std::vector<std::vector<int>> shared(subdomains.size());
  for (std::size_t s = 0; s < subdomains.size(); ++s)
    for (int k = 0; k < std::ssize(subdomains[s].dofs); ++k)
      if (holders[subdomains[s].dofs[k]] > 1)
        shared[s].push_back(k);
  return shared;
}

} // namespace

void race_orderings(const std::string &name, const mesh::Mesh &mesh)
{
  const fem::System system = unit_problem(fem::make_space(mesh, {}, mesh.outer_faces));
  const std::vector<std::vector<int>> last = shared_unknowns(system.subdomains);
  const auto by_hand = [&] {
    for (std::size_t s = 0; s < last.size(); ++s)
      const linalg::EliminationTree plan(*system.subdomains[s].matrix.pattern, last[s]);
  };
  const auto by_camd = [&] {
    for (std::size_t s = 0; s < last.size(); ++s) {
      const linalg::IndexLists &pattern = *system.subdomains[s].matrix.pattern;
      std::vector<int> order(pattern.size()), stage(pattern.size());
      for (const int unknown : last[s])
        stage[unknown] = 1;
      camd_order(pattern.size(), pattern.starts.data(), pattern.entries.data(), order.data(),
                 nullptr, nullptr, stage.data());
    }
  };
  race(fmt::format("{}: whole plans for {} subdomains; CAMD's orderings", name,
                   system.subdomains.size()),
       by_hand, by_camd);
}

void race_factorizations(const std::string &name, const mesh::Mesh &mesh)
{
  const fem::Space space = fem::make_space(mesh, {}, mesh.outer_faces);
  fem::System system = unit_problem(space);
  for (std::vector<double> &load : system.load)
    std::ranges::generate(load, [k = 0]() mutable { return std::sin(++k); });
  const auto solve_with = [&](const linalg::SparseFactorMaker &maker) {
    bddc::Options options;
    options.sparse_factor = maker;
    bddc::Solver(space.comm(), system.subdomains, options).solve(system.load, system.solution.free);
  };
  race(
      fmt::format("{}: BDDC on {} unknowns; CHOLMOD in each subdomain", name, space.n_dofs()),
      [&] { solve_with({}); }, [&] { solve_with(linalg::make_cholmod_factor); });
}

} // namespace curlew::benchmark
