#include "../fem/cubes.h"
#include "cases.h"
#include "physics/curl_curl/assembly.h"

#include <curlew/fem/functionals.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/linear_solver.h>

#include <gmock/gmock.h>

namespace curlew::physics::curl_curl {
namespace {

using solvers::is_acceptable;
using testing::case_with, testing::Overrides, testing::operator+;

struct Result {
  fem::Errors errors;
  double work = 0;
  linalg::Convergence convergence;
};

Result solve(const mesh::Mesh &mesh, const driver::Case &to_solve, double tolerance = 1e-10)
{
  const driver::Settings &settings = to_solve.settings;
  const auto &problem = dynamic_cast<const Problem &>(*to_solve.problem);
  const fem::Space space = fem::make_space(mesh, settings.space, mesh.outer_faces);
  fem::System system =
      assemble(space, problem, source_load(problem.data.source), needs_mass(settings.solver));
  solvers::LinearSolver solver(mesh.comm, system.subdomains, settings.solver);
  Result result;
  result.convergence =
      solver.solve(system.load, system.solution.free, {.tolerance = tolerance, .monitor = {}});
  EXPECT_TRUE(is_acceptable(result.convergence, tolerance));
  result.work = fem::work(space, system.solution, fem::vector_function(problem.data.source));
  if (problem.data.exact_solution)
    result.errors =
        fem::errors(space, system.solution, fem::vector_function(*problem.data.exact_solution));
  return result;
}

Result solve(const Overrides &overrides)
{
  const driver::Case given = case_with(overrides);
  return solve(mesh::make_mesh(MPI_COMM_WORLD, given.settings.mesh), given);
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

class Solution : public testing::EachElement {
protected:
  static driver::Case case_for_element(const Overrides &overrides)
  {
    return case_with(overrides +
                     Overrides{"Order=" + std::to_string(order()), "Partition/Subdomains=4"});
  }
};
INSTANTIATE_TEST_SUITE_P(All, Solution, testing::all_elements(), testing::element_name);

TEST_P(Solution, ConvergesAtTheRateOfTheOrder)
{
  const driver::Case given = case_for_element(smooth_problem());
  const int n = order() <= 2 ? 3 : 2;
  // Two random mixtures would differ by more than their widths.
  const bool is_mixed = filling() == mesh::Filling::mixed;
  mesh::Options finer = given.settings.mesh;
  finer.geometry.refinements = is_mixed ? 1 : 0;
  expect_rate(solve(cube(given.settings.mesh, n, 0), given),
              solve(cube(finer, is_mixed ? n : 2 * n, 0), given), order(), 0.2);
}

/// Two materials that jump in opposite directions.
Overrides painted(const std::string &layout)
{
  return {"Materials/Layout=" + layout, "Materials/white/Alpha=100", "Materials/white/Beta=0.1",
          "Materials/black/Alpha=1", "Materials/black/Beta=1 + x"};
}

// Over the orders, each kind of object meets each layout with nearly every scaling.
TEST_P(Solution, IsTheDirectOneUnderEveryLayoutScalingAndKindOfObject)
{
  const std::array<Overrides, 3> layouts{
      painted("checkerboard") + Overrides{"Materials/Pattern=2, 2, 1"},
      painted("channels") + Overrides{"Materials/Pattern=1, 1, 1"}, painted("random")};
  const std::array<std::string, 5> scalings{"cardinality", "alpha", "beta", "omega", "deluxe"};
  std::size_t turn = order();
  for (const Overrides &layout : layouts) {
    const driver::Case direct = case_for_element(layout + Overrides{"Solver/Method=direct"});
    const mesh::Mesh mesh = cube(direct.settings.mesh, order() == 1 ? 4 : 2, 0.1);
    const double work = solve(mesh, direct, 1e-8).work;
    for (const std::string objects : {"geometric", "physics", "relaxed"}) {
      const std::string &scaling = scalings[turn++ % scalings.size()];
      const Overrides method{"Solver/Objects=" + objects, "Solver/Scaling=" + scaling};
      EXPECT_NEAR(solve(mesh, case_for_element(layout + method), 1e-8).work, work, 1e-7 * work)
          << layout[0] << ", " << objects << ", " << scaling;
    }
  }
}

// Averaging turns a gradient into a field with curl unless the change of basis holds the gradients
// of all Lagrange functions on a coarse edge exactly. The spectrum would then grow like 1 / beta.
TEST_P(Solution, HasASpectrumThatDoesNotGrowAsBetaVanishes)
{
  const auto spectrum = [&](const std::string &beta) {
    const driver::Case given = case_for_element(
        {"Materials/default/Beta=" + beta, "Source=y + z^2; x*z; sin(3*x + z)",
         "Solver/Objects=geometric", "Solver/Scaling=cardinality", "Solver/Perturbation=false"});
    return solve(cube(given.settings.mesh, order() <= 2 ? 4 : 3, 0.1), given, 1e-7).convergence;
  };
  const linalg::Convergence mild = spectrum("0.1"), tiny = spectrum("1e-4");
  EXPECT_GT(mild.iterations, 3);
  EXPECT_GT(tiny.min_eigenvalue, 1 - 1e-4);
  EXPECT_LT(tiny.max_eigenvalue, 1.5 * mild.max_eigenvalue);
}

TEST(RandomProblems, HaveTheDirectSolution)
{
  std::mt19937 random(1);
  const auto pick = [&](int least, int most) {
    return std::to_string(least + static_cast<int>(random() % (most - least + 1)));
  };
  for (int trial = 0; trial < 12; ++trial) {
    Overrides problem{"Partition/Subdomains=" + pick(8, 40), "Materials/Layout=random",
                      "Materials/Seed=" + pick(1, 1000)};
    for (const std::string colour : {"white", "black"})
      problem = problem + Overrides{"Materials/" + colour + "/Alpha=1e" + pick(-2, 2),
                                    "Materials/" + colour + "/Beta=1e" + pick(-2, 2)};
    SCOPED_TRACE(::testing::PrintToString(problem));
    const driver::Case given = case_with(problem);
    const auto type = static_cast<mesh::Filling>(trial % 5);
    const mesh::Mesh mesh =
        mesh::make_mesh(MPI_COMM_WORLD, given.settings.mesh, mesh::scrambled_cube(type, 6, 0.1));
    const double work =
        solve(mesh, case_with(problem + Overrides{"Solver/Method=direct"}), 1e-7).work;
    EXPECT_NEAR(solve(mesh, given, 1e-7).work, work, 1e-6 * work);
  }
}

TEST(CurvedBall, ConvergesAtTheRateOfTheOrder)
{
  for (int order = 1; order <= fem::Element::max_order; ++order) {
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
  EXPECT_THAT([] { check_factorization(case_with({"Solver/Factorization=klu"}).settings.solver); },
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
} // namespace curlew::physics::curl_curl
