#include "../fem/cubes.h"

#include <curlew/fem/functionals.h>
#include <curlew/fem/linear_system.h>
#include <curlew/parallel/errors.h>
#include <curlew/problems/linear_solver.h>

#include <gmock/gmock.h>

namespace curlew::problems {
namespace {

using Overrides = std::vector<std::string>;

struct Result {
  fem::Errors errors;
  double work = 0;
};

Result solve(const mesh::Mesh &mesh, const input::Settings &settings)
{
  const fem::Space space = fem::make_space(mesh, settings);
  fem::LinearSystem system = fem::assemble(space, settings);
  LinearSolver solver(mesh.comm, system.subdomains, settings.solver);
  const linalg::Stopping stopping{.tolerance = 1e-10, .monitor = {}};
  EXPECT_TRUE(is_acceptable(solver.solve(system.load, system.solution.free, stopping), 1e-10));

  Result result;
  result.work = fem::work(space, system.solution, fem::vector_function(settings.source));
  if (settings.exact_solution)
    result.errors =
        fem::errors(space, system.solution, fem::vector_function(*settings.exact_solution));
  return result;
}

Result solve(const Overrides &overrides)
{
  const input::Settings settings = testing::settings_with(overrides);
  return solve(mesh::make_mesh(MPI_COMM_WORLD, settings), settings);
}

Overrides operator+(Overrides a, const Overrides &b)
{
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

/// A field with curl curl u = 2 u, so that f = 3 u.
Overrides smooth_problem()
{
  const std::string u = "sin(y+z); cos(x-z); sin(x+y)";
  return {"Exact solution=" + u, "Boundary/Value=" + u,
          "Source=3*sin(y+z); 3*cos(x-z); 3*sin(x+y)"};
}

void expect_rate(const Result &coarse, const Result &fine, int order, double allowance)
{
  EXPECT_GT(std::log2(coarse.errors.l2 / fine.errors.l2), order - allowance) << "order " << order;
  EXPECT_GT(std::log2(coarse.errors.curl / fine.errors.curl), order - allowance)
      << "order " << order;
}

class Solution : public testing::EachElement {};
INSTANTIATE_TEST_SUITE_P(All, Solution, testing::all_elements(), testing::element_name);

TEST_P(Solution, ConvergesAtTheRateOfTheOrder)
{
  const input::Settings settings = settings_for_element(smooth_problem());
  const int n = order() <= 2 ? 3 : order() == 3 ? 2 : 1;
  expect_rate(solve(cube(settings, n, 0), settings), solve(cube(settings, 2 * n, 0), settings),
              order(), 0.2);
}

TEST(CurvedBall, ConvergesAtTheRateOfTheOrder)
{
  for (const int order : {1, 2, 3}) {
    const Overrides ball =
        smooth_problem() + Overrides{"Mesh/File=" CURLEW_SOURCE_DIR "/meshes/curved_ball.msh",
                                     "Order=" + std::to_string(order)};
    expect_rate(solve(ball), solve(ball + Overrides{"Mesh/Refinements=1"}), order, 0.3);
  }
}

TEST(Box, HasTheSameSolutionWithDealIIAndBasix)
{
  for (int order = 1; order <= fem::Element::max_order; ++order) {
    const Overrides box = smooth_problem() + Overrides{"Mesh/Cells=3, 2, 2", "Mesh/Distortion=0.2",
                                                       "Partition/Subdomains=3, 1, 1",
                                                       "Order=" + std::to_string(order)};
    const Result deal_ii = solve(box), basix = solve(box + Overrides{"Mesh/Element=basix"});
    EXPECT_NEAR(deal_ii.work, basix.work, 1e-9);
    EXPECT_NEAR(deal_ii.errors.l2, basix.errors.l2, 1e-9);
    EXPECT_NEAR(deal_ii.errors.curl, basix.errors.curl, 1e-9);
  }
}

// u = (0, 0, x^2) is in the space, and curl((1 + x) curl u) = (0, 0, -2 - 4 x).
TEST(Box, ReproducesAFieldUnderCoefficientsThatVaryWithinCells)
{
  const Result result = solve({"Mesh/Cells=2, 2, 2", "Partition/Subdomains=2, 2, 1", "Order=2",
                               "Materials/default/Alpha=1 + x", "Materials/default/Beta=2 + y",
                               "Exact solution=0; 0; x^2", "Boundary/Value=0; 0; x^2",
                               "Source=0; 0; (2 + y)*x^2 - 2 - 4*x"});
  EXPECT_LT(result.errors.l2, 1e-9);
  EXPECT_LT(result.errors.curl, 1e-8);
}

TEST(LinearSolver, GivesOneSolutionWithEveryMethodAndFactorization)
{
  const Overrides box{"Mesh/Cells=6, 6, 4", "Partition/Subdomains=2, 2, 2",
                      "Materials/default/Beta=10^(2*x)"};
  const double reference = solve(box).work;
  for (const std::string method : {"bddc", "direct"})
    for (const std::string library : {"auto", "cholmod", "klu2"})
      EXPECT_NEAR(
          solve(box + Overrides{"Solver/Method=" + method, "Solver/Factorization=" + library}).work,
          reference, 1e-9 * reference)
          << method << " with " << library;
}

TEST(LinearSolver, SolvesAProblemWithoutFreeUnknowns)
{
  for (const std::string method : {"bddc", "direct"})
    EXPECT_EQ(solve({"Mesh/Cells=1, 1, 1", "Solver/Method=" + method}).work, 0);
}

TEST(LinearSolver, NamesAFactorizationThatIsNotInstalled)
{
  EXPECT_THAT(
      [] { check_factorization(testing::settings_with({"Solver/Factorization=klu"}).solver); },
      ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("klu2")));
}

TEST(LinearSolver, AcceptsStagnationOnlyNearTheTolerance)
{
  using linalg::Outcome;
  EXPECT_TRUE(is_acceptable({.outcome = Outcome::stagnated, .relative_residual = 9e-6}, 1e-6));
  EXPECT_FALSE(is_acceptable({.outcome = Outcome::stagnated, .relative_residual = 2e-5}, 1e-6));
  EXPECT_FALSE(
      is_acceptable({.outcome = Outcome::max_iterations, .relative_residual = 2e-6}, 1e-6));
}

} // namespace
} // namespace curlew::problems
