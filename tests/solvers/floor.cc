#include "../fem/cubes.h"

#include <curlew/fem/subdomain_assembler.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/linear_solver.h>

#include <gmock/gmock.h>

#include <cmath>

namespace curlew::solvers {
namespace {

/// Coefficients of the cube's corner x, y < 1/2, and of the rest. Beta is in alpha / size^2.
struct Contents {
  double corner_alpha = 1, corner_beta = 0, beta = 0;
};

/// A cube with the load (T, curl v), which no gradient sees.
class Cube {
public:
  Cube(mesh::Filling type, int order, int n, double the_size)
      : size(the_size), options(testing::settings_with(
                            {"Order=" + std::to_string(order),
                             order == 1 ? "Partition/Subdomains=8" : "Partition/Subdomains=4"})),
        mesh(mesh::make_mesh(MPI_COMM_WORLD, options, scaled_cube(type, n))),
        space(fem::make_space(mesh, options, mesh.outer_faces)),
        assembler(space, {.repeated = true})
  {
    for (int s = 0; s < space.n_subdomains(); ++s) {
      subdomains.push_back(space.outline(s));
      places.push_back(s);
    }
  }

  void fill(const Contents &contents)
  {
    const auto coefficients = [&](const fem::CellValues &values, fem::CellCoefficients &samples) {
      const Point centre = mesh.centre(values.cell());
      const bool in_corner = std::max(centre[0], centre[1]) < size / 2;
      samples.alpha = {in_corner ? contents.corner_alpha : 1};
      samples.beta = {samples.alpha[0] * (in_corner ? contents.corner_beta : contents.beta) /
                      (size * size)};
    };
    const auto add_load = [&](const fem::CellValues &values, linalg::MatrixView) {
      std::vector<std::array<double, 3>> T;
      for (const auto &[x, y, z] : values.points())
        T.push_back({std::sin(3 * y / size), x * z / (size * size), std::cos(2 * x / size)});
      std::vector<double> integrals(values.n_functions());
      values.integrate_curls(T, integrals);
      space.add(load, values.cell(), integrals);
    };
    load = space.zero_vectors();
    for (const int s : places)
      assembler.assemble(s, subdomains[s], coefficients, add_load);
  }

  LinearSolver solver(Method method) const
  {
    LinearOptions settings;
    settings.method = method;
    settings.bddc.updatable = true;
    return {mesh.comm, subdomains, settings};
  }

  linalg::Convergence solve(LinearSolver &with, const linalg::Stopping &stopping) const
  {
    bddc::SubdomainVectors u;
    return with.solve(load, u, stopping);
  }

  /// Per volume, which makes it independent of the size.
  double energy(LinearSolver &with, int most_iterations) const
  {
    bddc::SubdomainVectors u;
    const linalg::Convergence convergence = with.solve(load, u, {});
    EXPECT_EQ(convergence.outcome, linalg::Outcome::converged) << convergence.relative_residual;
    EXPECT_LE(convergence.iterations, most_iterations);
    return linalg::dot(mesh.comm, load, u) / std::pow(size, 3);
  }

  double energy(const Contents &contents, Method method)
  {
    fill(contents);
    LinearSolver made = solver(method);
    return energy(made, method == Method::bddc ? 25 : 10);
  }

private:
  mesh::SerialMesh scaled_cube(mesh::Filling type, int n) const
  {
    mesh::SerialMesh cube = mesh::scrambled_cube(type, n, 0.1);
    for (Point &node : cube.nodes)
      for (double &coordinate : node)
        coordinate *= size;
    return cube;
  }

  double size;
  testing::Options options;
  mesh::Mesh mesh;
  fem::Space space;
  fem::SubdomainAssembler assembler;
  bddc::SubdomainVectors load;

public:
  std::vector<bddc::Subdomain> subdomains;
  std::vector<int> places;
};

class SingularMatrix : public testing::EachElement {};
INSTANTIATE_TEST_SUITE_P(All, SingularMatrix, testing::all_elements(), testing::element_name);

// The reference needs no floor, and its beta changes the energy by less than 1e-4.
TEST_P(SingularMatrix, GivesTheLimitOfSmallBetaAtAnySizeAndJump)
{
  const int n = order() == 1 ? 6 : 2;
  Cube cube(filling(), order(), n, order() % 2 == 1 ? 1e-6 : 1e4);
  const double alpha = order() <= 2 ? 1e-6 : 1e6;
  const double limit = cube.energy({alpha, 1e-4, 1e-4 * std::min(alpha, 1.0)}, Method::direct);
  for (const Method method : {Method::bddc, Method::direct})
    EXPECT_NEAR(cube.energy({alpha, 0, 0}, method), limit, 1e-4 * limit);
}

TEST_P(SingularMatrix, NeedsAFloorOnTheInterfaceAloneAtAModerateJump)
{
  Cube cube(filling(), order(), order() == 1 ? 6 : 2, 1e-3);
  const double reference = cube.energy({1e-3, 0, 0}, Method::direct);
  for (const std::optional<std::string> &library : {std::optional<std::string>(), {"cholmod"}}) {
    LinearOptions settings;
    settings.factorization = library;
    LinearSolver solver(MPI_COMM_WORLD, cube.subdomains, settings);
    EXPECT_NEAR(cube.energy(solver, 25), reference, 1e-8 * reference);
    EXPECT_THAT(solver.describe(), ::testing::EndsWith("on the interface"));
  }
}

TEST(Floor, FollowsUpdatesThatCallForItAndThatDoNot)
{
  Cube cube(mesh::Filling::hexahedra, 1, 6, 1);
  for (const Method method : {Method::bddc, Method::direct}) {
    cube.fill({1, 1, 1});
    LinearSolver solver = cube.solver(method);
    for (const Contents &contents :
         {Contents{1, 1e3, 0}, {1, 1e-5, 0}, {1e-3, 0, 0}, {1, 1, 1e-14}, {1, 10, 1}}) {
      cube.fill(contents);
      solver.update(cube.places);
      const double updated = cube.energy(solver, 25);
      const double reference =
          cube.energy({contents.corner_alpha, contents.corner_beta + 1e-6, contents.beta + 1e-6},
                      Method::direct);
      EXPECT_NEAR(updated, reference, 1e-4 * reference) << contents.corner_beta;
    }
  }
}

// A floor that stayed as high as the first alpha made it would lower the least eigenvalue.
TEST(Floor, OnTheInterfaceFollowsAlphaWhileTheConstraintsAreKept)
{
  Cube cube(mesh::Filling::hexahedra, 1, 6, 1);
  cube.fill({1e4, 0, 0});
  LinearSolver solver = cube.solver(Method::bddc);
  cube.fill({1, 0, 0});
  solver.update(cube.places, true);
  EXPECT_GT(cube.solve(solver, {}).min_eigenvalue, 0.9);
  EXPECT_THAT(solver.describe(), ::testing::EndsWith("on the interface"));
}

TEST(Floor, LeavesTheInterfaceIfAnEnergyNormIsBeyondItsReach)
{
  Cube cube(mesh::Filling::hexahedra, 1, 6, 1);
  cube.fill({1e4, 0, 0});
  LinearSolver solver = cube.solver(Method::bddc);
  for (const double tolerance : {1e-4, 1e-10}) {
    cube.solve(solver, {.tolerance = tolerance, .energy_norm = true});
    EXPECT_EQ(solver.describe().ends_with("on the interface"), tolerance > 1e-6);
  }
}

TEST(Floor, LeavesAMatrixAloneThatCanBeFactored)
{
  Cube cube(mesh::Filling::hexahedra, 1, 4, 1);
  cube.fill({1, 1, 1e-10});
  const Floor floor(MPI_COMM_WORLD, cube.subdomains, 0);
  EXPECT_EQ(floor.extent(), Floor::Extent::none);
  EXPECT_EQ(floor.subdomains().data(), cube.subdomains.data());
  EXPECT_NEAR(std::log10(stiffness(MPI_COMM_WORLD, cube.subdomains)), std::log10(16e10), 0.5);
}

TEST(Floor, WaitsLongerIfTheTrueResidualIsChecked)
{
  Cube cube(mesh::Filling::hexahedra, 1, 4, 1);
  cube.fill({1, 1, 1});
  cube.fill({1, 1, stiffness(MPI_COMM_WORLD, cube.subdomains) / (5 * critical_stiffness)});
  EXPECT_EQ(Floor(MPI_COMM_WORLD, cube.subdomains, 0).extent(), Floor::Extent::everywhere);
  Floor floor(MPI_COMM_WORLD, cube.subdomains, 0, Floor::Extent::interface);
  EXPECT_EQ(floor.extent(), Floor::Extent::none);
  EXPECT_TRUE(floor.is_sparing() && floor.raise() && !floor.is_sparing());
  EXPECT_EQ(floor.extent(), Floor::Extent::everywhere);
}

TEST(Floor, DoesNotHideAMatrixThatIsIndefinite)
{
  Cube cube(mesh::Filling::hexahedra, 1, 4, 1);
  cube.fill({1, 1, 1});
  for (bddc::Subdomain &subdomain : cube.subdomains)
    for (double &value : subdomain.matrix.values)
      value = -value;
  EXPECT_THAT([&] { LinearSolver(MPI_COMM_WORLD, cube.subdomains, {}, {.cure = "Mend it."}); },
              ::testing::ThrowsMessage<BreakdownError>(::testing::EndsWith("\nMend it.")));
}

} // namespace
} // namespace curlew::solvers
