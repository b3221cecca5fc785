#include "model.h"

#include <curlew/parallel/errors.h>

#include <gmock/gmock.h>

#include <cmath>

namespace curlew::bddc::testing {
namespace {

using linalg::Outcome;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// Gives the subdomain with this id its values from another model, and lists its place.
std::vector<int> replace(std::vector<Subdomain> &subdomains, const Model &model, GlobalIndex id)
{
  const std::vector<Subdomain> fresh = model.subdomains();
  for (int s = 0; s < std::ssize(subdomains); ++s)
    if (subdomains[s].id == id) {
      subdomains[s] = fresh[s];
      return {s};
    }
  return {};
}

TEST(Solver, AnUpdateEqualsANewSetUpAndFactorsLess)
{
  Model model = blocks(4, 3);
  model.height = 0.2;
  Model changed = model;
  changed.alpha = changed.beta = [](const Point &c) { return std::pow(1e4, noise(1, c)); };
  for (const int variant : {0, 1, 2}) {
    Options options;
    options.updatable = true;
    options.levels = variant == 1 ? 3 : 2;
    if (variant == 2)
      options.scaling = Scaling::omega;
    std::vector<Subdomain> subdomains = model.subdomains();
    Solver updated(MPI_COMM_WORLD, subdomains, options);
    const GlobalIndex before = updated.effort().factored_subdomains;
    updated.update(replace(subdomains, changed, 0));
    if (variant != 2) { // there the update switches the perturbation on everywhere
      EXPECT_LE(parallel::sum(MPI_COMM_WORLD, updated.effort().factored_subdomains - before), 9);
    }

    Solver fresh(MPI_COMM_WORLD, subdomains, options);
    EXPECT_EQ(updated.report().coarse_sizes, fresh.report().coarse_sizes);
    const SubdomainVectors expected = probe(fresh, subdomains);
    EXPECT_EQ(probe(updated, subdomains), expected);
  }
}

TEST(Solver, AnUpdateMayChangeTheAutomaticScaling)
{
  const Model model = blocks(3, 3);
  Model changed = model;
  changed.alpha = [](const Point &) { return 2.0; };
  for (const bool updatable : {false, true}) {
    Options options;
    options.updatable = updatable;
    std::vector<Subdomain> subdomains = model.subdomains();
    Solver updated(MPI_COMM_WORLD, subdomains, options);
    for (const auto &[now, scaling] :
         {std::pair(changed, Scaling::deluxe), std::pair(model, Scaling::cardinality)}) {
      updated.update(replace(subdomains, now, 0));
      EXPECT_EQ(updated.report().scaling, scaling);
      Solver fresh(MPI_COMM_WORLD, subdomains, options);
      const SubdomainVectors expected = probe(fresh, subdomains);
      EXPECT_EQ(probe(updated, subdomains), expected);
    }
  }
}

TEST(Solver, ABreakdownNamesItsSubdomainOnAllRanksAndCanBeMended)
{
  const Model model = blocks(2, 3);
  for (const double alpha : {-1.0, std::nan(""), 1e30})
    for (const bool sparse : {false, true}) {
      Options options;
      if (sparse)
        options.sparse_factor = linalg::make_cholmod_factor;
      std::vector<Subdomain> subdomains = model.subdomains();
      Solver solver(MPI_COMM_WORLD, subdomains, options);
      Model broken = model;
      broken.alpha = [=](const Point &) { return alpha; };
      EXPECT_THAT([&] { solver.update(replace(subdomains, broken, 5)); },
                  ThrowsMessage<BreakdownError>(HasSubstr("subdomain 5")));
      EXPECT_THROW(solve(solver, subdomains, 1, 1e-8), BreakdownError);
      solver.update(replace(subdomains, model, 5));
      EXPECT_EQ(solve(solver, subdomains, 1, 1e-8).outcome, Outcome::converged);
    }
}

TEST(Solver, StopsAtStagnation)
{
  const std::vector<Subdomain> subdomains = blocks(2, 4).subdomains();
  Solver solver(MPI_COMM_WORLD, subdomains);
  const auto result = solve(solver, subdomains, 1, 1e-20);
  EXPECT_EQ(result.outcome, Outcome::stagnated);
  EXPECT_LT(result.relative_residual, 1e-11);
  EXPECT_LT(result.iterations, 60);
}

TEST(Solver, OneSubdomainIsSolvedDirectly)
{
  const std::vector<Subdomain> subdomains = blocks(1, 5).subdomains();
  Solver solver(MPI_COMM_WORLD, subdomains);
  const auto result = solve(solver, subdomains, 1, 1e-10);
  EXPECT_EQ(result.outcome, Outcome::converged);
  EXPECT_EQ(result.iterations, 0);
  EXPECT_EQ(solver.report().coarse_size(), 0);
}

TEST(Solver, RefusesArraysThatDoNotFit)
{
  std::vector<Subdomain> subdomains = blocks(2, 2).subdomains();
  Solver solver(MPI_COMM_WORLD, subdomains);
  SubdomainVectors solution;
  EXPECT_THROW(solver.solve({}, solution), InputError);
  EXPECT_THROW(solver.update(std::vector{8}), InputError);
  std::vector<Subdomain> sparsely_numbered = subdomains;
  sparsely_numbered.front().dofs.front() = GlobalIndex{1} << 40;
  EXPECT_THROW(Solver(MPI_COMM_WORLD, sparsely_numbered), InputError);
  if (subdomains.front().id == 0)
    subdomains.front().edges.front().first_dof = 1000;
  EXPECT_THAT([&] { return Solver(MPI_COMM_WORLD, subdomains); },
              ThrowsMessage<InputError>(HasSubstr("subdomain 0: an edge")));
}

} // namespace
} // namespace curlew::bddc::testing
