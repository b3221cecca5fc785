#include "model.h"

#include <curlew/bddc/interface.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace curlew::bddc::testing {
namespace {

constexpr double off = HUGE_VAL;

Options method(Objects objects, Scaling scaling, bool perturbation)
{
  Options options;
  options.objects = objects;
  options.scaling = scaling;
  options.perturbation = perturbation;
  return options;
}

/// Draws every choice from the seed.
Options random_options(unsigned seed)
{
  const auto pick = [&](int choice, int count) {
    return static_cast<int>(count * noise(seed, choice));
  };
  Options options =
      method(static_cast<Objects>(pick(0, 3)), static_cast<Scaling>(seed % 5), pick(1, 2) == 0);
  options.aggregation = static_cast<Aggregation>(pick(2, 2));
  options.adaptive_threshold = pick(3, 2) == 0 ? off : 5;
  options.levels = 2 + pick(4, 3);
  if (pick(5, 3) == 0)
    options.sparse_factor = linalg::make_cholmod_factor;
  options.coarse_ranks = pick(6, parallel::size(MPI_COMM_WORLD));
  return options;
}

constexpr unsigned first_nodal_seed = 21;

Model random_model(unsigned seed)
{
  Model model = ragged(6 + static_cast<int>(seed % 3), 2 + static_cast<int>(seed * 7 % 19), seed);
  model.material = [=](const Point &c) {
    return static_cast<int>(3 * noise(seed, {c[0] / 2, c[1] / 3, c[2] / 2}));
  };
  model.alpha = [=](const Point &c) { return std::pow(1e3, noise(seed + 1, model.material(c))); };
  model.beta = [=](const Point &c) { return std::pow(1e3, noise(seed + 2, model.material(c))); };
  model.dirichlet = seed % 4 != 0;
  if (seed >= first_nodal_seed) {
    model.nodal_order = seed % 3 == 0 ? 2 : 1;
    if (model.dirichlet)
      model.beta = [](const Point &) { return 0.0; };
    if (seed % 2 == 1) // a comb, with its back on the Dirichlet side
      model.support = [](const Point &c) { return c[0] == 0 || (c[1] + 2 * c[2]) % 3 == 0; };
  }
  return model;
}

class RandomProblem : public ::testing::TestWithParam<unsigned> {
protected:
  const Options options = random_options(GetParam());
  const Model model = [this] {
    Model result = random_model(GetParam());
    result.empty_ranks = options.coarse_ranks;
    return result;
  }();
  const std::vector<Subdomain> subdomains = model.subdomains();
  Solver solver{MPI_COMM_WORLD, subdomains, options};
};

TEST_P(RandomProblem, ConvergesToTheDirectSolution)
{
  SubdomainVectors solution;
  const auto result = solve(solver, subdomains, 1, 1e-9, &solution);
  EXPECT_EQ(result.outcome, linalg::Outcome::converged);
  if (!*options.perturbation) {
    EXPECT_GT(result.min_eigenvalue, 1 - 1e-3);
  }

  const std::vector<double> expected = model.direct_solution(1);
  double error = 0;
  for (std::size_t s = 0; s < subdomains.size(); ++s)
    for (std::size_t k = 0; k < solution[s].size(); ++k)
      error = std::max(error, std::abs(solution[s][k] - expected[subdomains[s].dofs[k]]));
  EXPECT_LT(error, 1e-6 * std::ranges::max(expected));
}

TEST_P(RandomProblem, PreconditionerIsSymmetricAndPositive)
{
  const Interface interface(MPI_COMM_WORLD, subdomains);
  const SubdomainVectors x = random_vector(subdomains, 1), y = random_vector(subdomains, 2);
  SubdomainVectors mx, my;
  solver.precondition(x, mx);
  solver.precondition(y, my);
  const double scale = std::sqrt(interface.dot(x, mx)) * std::sqrt(interface.dot(y, my));
  EXPECT_NEAR(interface.dot(x, my) / scale, interface.dot(y, mx) / scale, 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomProblem, ::testing::Range(1U, first_nodal_seed));
INSTANTIATE_TEST_SUITE_P(NodalSeeds, RandomProblem, ::testing::Range(first_nodal_seed, 36U));

struct Result {
  linalg::Convergence convergence;
  Report report;
};

Result run(const Model &model, const Options &options, double tolerance = 1e-6)
{
  const std::vector<Subdomain> subdomains = model.subdomains();
  Solver solver(MPI_COMM_WORLD, subdomains, options);
  const linalg::Convergence convergence = solve(solver, subdomains, 1, tolerance);
  EXPECT_EQ(convergence.outcome, linalg::Outcome::converged);
  return {convergence, solver.report()};
}

TEST(Preconditioner, SmallestEigenvalueIsOne)
{
  for (const Scaling scaling : {Scaling::cardinality, Scaling::deluxe}) {
    const auto result = run(blocks(3, 3), method(Objects::geometric, scaling, false), 1e-11);
    EXPECT_GT(result.convergence.min_eigenvalue, 1 - 1e-5);
    EXPECT_LT(result.convergence.min_eigenvalue, 1.02);
  }
}

TEST(Preconditioner, CoarseEdgesHaveTwoConstraintsUnlessTheyAreOneLink)
{
  const int inner_edges = 3 * 3 * 2 * 2;
  EXPECT_EQ(run(blocks(3, 3), {}).report.coarse_size(), 2 * inner_edges);
  EXPECT_EQ(run(blocks(3, 1), {}).report.coarse_size(), inner_edges);
}

TEST(Preconditioner, RaggedSubdomainsNeedNoMomentsOnTheirShortEdges)
{
  for (unsigned seed = 1; seed <= 3; ++seed) {
    const Model model = ragged(10, 20, seed);
    const auto lean = run(model, {}),
               full = run(model, method(Objects::geometric, Scaling::deluxe, false));
    EXPECT_LT(lean.report.coarse_size(), 0.95 * full.report.coarse_size());
    EXPECT_GT(lean.convergence.min_eigenvalue, 1 - 1e-5);
    EXPECT_LE(lean.convergence.iterations, full.convergence.iterations + 2);
  }
}

TEST(Preconditioner, DenseAndSparseFactorisationsGiveTheSameOperator)
{
  const std::vector<Subdomain> subdomains = random_model(5).subdomains();
  const SubdomainVectors x = random_vector(subdomains, 1);
  for (const bool perturbation : {false, true}) {
    Options options = method(Objects::geometric, Scaling::deluxe, perturbation);
    options.single_precision = false;
    SubdomainVectors dense, sparse;
    Solver(MPI_COMM_WORLD, subdomains, options).precondition(x, dense);
    options.sparse_factor = linalg::make_cholmod_factor;
    Solver(MPI_COMM_WORLD, subdomains, options).precondition(x, sparse);
    const Interface interface(MPI_COMM_WORLD, subdomains);
    EXPECT_NEAR(interface.dot(x, dense) / interface.dot(x, sparse), 1, 1e-9);
  }
}

TEST(Preconditioner, StaysAccurateWhenTheMassTermIsTiny)
{
  Model model = blocks(3, 4);
  const double mild = run(model, {}).convergence.condition_estimate();
  model.beta = [](const Point &) { return 1e-8; }; // alpha / (beta h^2) = 1.4e10
  EXPECT_LT(run(model, {}, 1e-4).convergence.condition_estimate(), 1.2 * mild);
}

TEST(Preconditioner, PerturbationMendsOpposedJumps)
{
  Model model = blocks(3, 4);
  model.material = [](const Point &c) { return (c[0] / 4 + c[1] / 4 + c[2] / 4) % 2; };
  model.alpha = [=](const Point &c) { return model.material(c) == 0 ? 1e2 : 1e4; };
  model.beta = [=](const Point &c) { return model.material(c) == 0 ? 1 : 1e-2; };
  Options options = method(Objects::physics, Scaling::alpha, false);
  const double plain = run(model, options).convergence.condition_estimate();
  options.perturbation.reset();
  const Result automatic = run(model, options);
  EXPECT_TRUE(automatic.report.perturbation);
  EXPECT_LT(2 * automatic.convergence.condition_estimate(), plain);
  EXPECT_FALSE(run(blocks(2, 3), options).report.perturbation);
}

TEST(Preconditioner, AdaptiveConstraintsBoundTheSpectrum)
{
  Model speckled = blocks(3, 4), flat = blocks(3, 4);
  speckled.alpha = [](const Point &c) { return std::pow(1e6, noise(1, c)); };
  speckled.beta = [](const Point &c) { return std::pow(1e6, noise(2, c)); };
  flat.height = 0.01;
  for (const Model &model : {speckled, flat}) {
    Options options;
    const Result adaptive = run(model, options);
    EXPECT_LE(adaptive.convergence.iterations, 25);
    options.adaptive_threshold = off;
    EXPECT_GT(run(model, options).convergence.condition_estimate(),
              5 * adaptive.convergence.condition_estimate());
  }
  EXPECT_FALSE(run(blocks(3, 4), {}).report.adaptive_threshold);
}

TEST(Preconditioner, ConditionNumberFollowsTheThresholdOnRaggedSubdomains)
{
  for (unsigned seed = 1; seed <= 4; ++seed)
    for (const Scaling scaling : {Scaling::deluxe, Scaling::omega}) {
      Model model = ragged(8, 10, seed);
      model.alpha = [=](const Point &c) { return std::pow(1e6, noise(seed + 10, c)); };
      model.beta = [=](const Point &c) { return std::pow(1e6, noise(seed + 20, c)); };
      Options options = method(Objects::geometric, scaling, false);
      options.adaptive_threshold = 4;
      EXPECT_LT(run(model, options).convergence.condition_estimate(), 8) << "seed " << seed;
    }
}

TEST(Preconditioner, DefaultSparesDeluxeScalingOnlyBetweenEqualBlocks)
{
  Model uneven = blocks(3, 3);
  uneven.beta = [](const Point &c) { return c[0] < 3 ? 1.0 : 3.0; };
  EXPECT_EQ(run(blocks(3, 3), {}).report.scaling, Scaling::cardinality);
  EXPECT_EQ(run(uneven, {}).report.scaling, Scaling::deluxe);
  EXPECT_EQ(run(ragged(8, 10, 1), {}).report.scaling, Scaling::deluxe);
}

TEST(Preconditioner, FurtherLevelsShrinkTheCoarseProblemAndKeepTheSpectrum)
{
  Model model = blocks(8, 2);
  model.beta = [](const Point &) { return 1e-3; }; // a wrong coarse gradient would cost 1 / beta
  for (const double height : {1.0, 0.05})
    for (const int levels : {3, 4}) {
      model.height = height;
      Options options;
      options.levels = levels;
      const Result result = run(model, options);
      ASSERT_EQ(result.report.levels(), levels);
      EXPECT_LT(2 * result.report.coarse_sizes[1], result.report.coarse_sizes[0]);
      EXPECT_LT(result.convergence.condition_estimate(), 8);
    }
}

} // namespace
} // namespace curlew::bddc::testing
