#include "model.h"

#include <curlew/bddc/interface.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

namespace curlew::bddc::testing {
namespace {

using linalg::Outcome;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// With no mass term.
Model poisson(Model model, int order)
{
  model.nodal_order = order;
  model.beta = [](const Point &) { return 0.0; };
  return model;
}

/// Wires from the Dirichlet side, one of them a staircase of cells that share only a vertex, and
/// another of cells that share an edge.
bool in_wires(const Point &c)
{
  return (c[1] % 3 == 1 && c[2] % 4 == 2) || (c[0] == c[1] && c[1] == c[2]) ||
         (c[0] == c[1] && c[2] == 0);
}

/// Solves for the load of a random solution, and returns the iterations.
int iterations(const Model &model, const Options &options = {})
{
  const std::vector<Subdomain> subdomains = model.subdomains();
  SubdomainVectors solution = random_vector(subdomains, 1), load = linalg::zeros_like(solution);
  for (std::size_t s = 0; s < subdomains.size(); ++s)
    subdomains[s].matrix.add_product(1, solution[s], load[s]);
  const auto result = Solver(MPI_COMM_WORLD, subdomains, options).solve(load, solution);
  EXPECT_EQ(result.outcome, Outcome::converged);
  EXPECT_GT(result.min_eigenvalue, 0.99); // 1, but for the single precision
  return result.iterations;
}

TEST(Nodal, BlocksHaveAConstraintOnEachVertexEdgeAndFace)
{
  for (const int order : {1, 2}) {
    const std::vector<Subdomain> subdomains = poisson(blocks(3, 4 - order), order).subdomains();
    EXPECT_EQ(Solver(MPI_COMM_WORLD, subdomains).report().coarse_size(), 8 + 36 + 54);
  }
}

TEST(Nodal, TakesFewIterationsWhateverTheJumpsAndThePartition)
{
  const std::vector<ByCell<double>> coefficients{
      [](const Point &) { return 1.0; },
      [](const Point &c) { return noise(1, c) < 0.15 ? 1e8 : 1.0; },
      [](const Point &c) { return std::pow(1e8, noise(2, c)); },
      [](const Point &c) { return c[1] % 3 == 1 && c[2] % 3 == 1 ? 1e8 : 1.0; }};
  for (const auto &[partition, order] :
       {std::pair(blocks(3, 4), 1), std::pair(ragged(12, 14, 1), 1), std::pair(ragged(6, 8, 2), 2),
        std::pair(ragged(4, 6, 3), 3), std::pair(ragged(3, 5, 4), 4)})
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      Model model = poisson(partition, order);
      model.alpha = coefficients[k];
      EXPECT_LE(iterations(model), 20) << "order " << order << ", coefficient " << k;
    }
}

TEST(Nodal, TakesFewIterationsOnThinSupportsThatSubdomainsCutToPieces)
{
  for (const Model &partition : {blocks(4, 3), ragged(12, 40, 1), ragged(12, 9, 2)})
    for (const int order : {1, 2})
      for (const int levels : {2, 3}) {
        Model model = poisson(partition, order);
        model.support = in_wires;
        Options options;
        options.levels = levels;
        EXPECT_LE(iterations(model, options), 20);
      }
}

TEST(Nodal, FurtherLevelsShrinkTheCoarseProblemAndKeepTheSpectrum)
{
  Model model = poisson(blocks(8, 2), 1);
  for (const double contrast : {1.0, 1e6}) {
    model.alpha = [=](const Point &c) { return std::pow(contrast, noise(3, c)); };
    const std::vector<Subdomain> subdomains = model.subdomains();
    Options options;
    options.levels = 4;
    Solver solver(MPI_COMM_WORLD, subdomains, options);
    ASSERT_EQ(solver.report().levels(), 4);
    EXPECT_LT(2 * solver.report().coarse_sizes[1], solver.report().coarse_sizes[0]);
    EXPECT_LT(solve(solver, subdomains, 1, 1e-6).condition_estimate(), 10);
  }
}

TEST(Nodal, TheBasisNeedNotSumToOne)
{
  // Scaling the basis functions changes the constant's coefficients, and not the problem.
  const Model model = poisson(ragged(8, 8, 5), 1);
  std::vector<Subdomain> subdomains = model.subdomains();
  for (Subdomain &subdomain : subdomains) {
    const auto scale = [&](int dof) { return subdomain.dofs[dof] % 2 == 0 ? 1.5 : -1.0; };
    auto value = subdomain.matrix.values.begin();
    for (int j = 0; j < subdomain.matrix.size(); ++j) {
      subdomain.constant[j] = 1 / scale(j);
      for (const int i : (*subdomain.matrix.pattern)[j])
        *value++ *= scale(i) * scale(j);
    }
  }
  Options options;
  options.adaptive_threshold = HUGE_VAL;
  Solver solver(MPI_COMM_WORLD, subdomains, options);
  EXPECT_LT(solve(solver, subdomains, 1, 1e-8).condition_estimate(), 4);
}

TEST(Nodal, AnUpdateEqualsANewSetUp)
{
  Model model = poisson(ragged(9, 16, 6), 1);
  Options options;
  options.updatable = true;
  options.levels = 3;
  std::vector<Subdomain> subdomains = model.subdomains();
  Solver updated(MPI_COMM_WORLD, subdomains, options);
  model.alpha = [](const Point &c) { return std::pow(1e6, noise(1, c)); };
  subdomains.front() = model.subdomains().front();
  updated.update(std::array{0});

  Solver fresh(MPI_COMM_WORLD, subdomains, options);
  const SubdomainVectors expected = probe(fresh, subdomains);
  EXPECT_EQ(probe(updated, subdomains), expected);
}

TEST(Nodal, TakesSubdomainsWithNothingButAnId)
{
  const Model model = poisson(blocks(2, 3), 1);
  for (const bool sparse : {false, true}) {
    std::vector<Subdomain> subdomains = model.subdomains();
    subdomains.emplace_back().id = 8 + parallel::rank(MPI_COMM_WORLD);
    Options options;
    options.scaling = Scaling::omega;
    if (sparse)
      options.sparse_factor = linalg::make_cholmod_factor;
    Solver solver(MPI_COMM_WORLD, subdomains, options);
    EXPECT_EQ(solve(solver, subdomains, 1, 1e-8).outcome, Outcome::converged);
  }
}

TEST(Nodal, RefusesSubdomainsThatAreOfNeitherKindOrOfBoth)
{
  std::vector<Subdomain> subdomains = poisson(blocks(2, 2), 1).subdomains();
  const auto set_up = [&] { return Solver(MPI_COMM_WORLD, subdomains); };
  const auto refusal = [](const char *text) { return ThrowsMessage<InputError>(HasSubstr(text)); };
  subdomains.front().edges.push_back({.length = 1});
  EXPECT_THAT(set_up, refusal("it has `edges`"));
  subdomains.front().roles.resize(subdomains.front().dofs.size(), {Role::Kind::node});
  EXPECT_THAT(set_up, refusal("another role"));
  subdomains.front().roles.clear();
  subdomains.front().edges.clear();
  subdomains.front().constant.clear();
  EXPECT_THAT(set_up, refusal("entry for each unknown"));
  for (Subdomain &subdomain : subdomains)
    subdomain.constant.clear();
  EXPECT_THAT(set_up, refusal("no coarse space"));
}

} // namespace
} // namespace curlew::bddc::testing
