#include <curlew/linalg/gmres.h>

#include <gtest/gtest.h>

#include <random>

namespace curlew::linalg {
namespace {

using Unknowns = Split<BlockVector>;

BlockVector random_block(int size, unsigned seed)
{
  std::mt19937 generator(seed);
  BlockVector x{Vector(size)};
  for (double &value : x[0])
    value = std::normal_distribution()(generator);
  return x;
}

/// shift u - u'' + 3 u' on a ring, by central differences. Each rank has a ring of its own.
System<BlockVector> drift_on_ring(Complex shift)
{
  return {.multiply =
              [=](const Unknowns &x, Unknowns &y) {
                y = x.map([](const BlockVector &part) {
                  const Vector &u = part[0];
                  BlockVector image = zeros_like(part);
                  for (std::size_t i = 0, n = u.size(); i < n; ++i)
                    image[0][i] = 2 * u[i] + 0.5 * u[(i + 1) % n] - 2.5 * u[(i + n - 1) % n];
                  return image;
                });
                add(y, shift, x);
              },
          // It differs from call to call.
          .precondition =
              [calls = 0](const Unknowns &residual, Unknowns &correction) mutable {
                add(correction, 1 + ++calls % 3, residual);
              },
          .dot = [](const auto &a, const auto &b) { return dot(MPI_COMM_WORLD, a, b); }};
}

TEST(Gmres, FindsRealAndComplexSolutionsWithAndWithoutRestarts)
{
  for (const Unknowns &exact :
       {Unknowns(random_block(24, 1)), Unknowns(random_block(24, 2), random_block(24, 3))})
    for (const int restart : {5, 200}) {
      const System<BlockVector> system = drift_on_ring({0.5, exact.is_complex() ? 2.0 : 0.0});
      Unknowns load, x;
      system.multiply(exact, load);
      const Convergence result = gmres(system, load, x, {.tolerance = 1e-10}, restart);
      EXPECT_EQ(result.outcome, Outcome::converged);
      EXPECT_TRUE(restart < 24 || result.iterations <= 24); // the space is then exhausted
      add(x, -1, exact);
      EXPECT_LT(norm(x, system.dot), 1e-8 * norm(exact, system.dot));
    }
}

TEST(Gmres, SaysWhyItEndedShort)
{
  const System<BlockVector> system = drift_on_ring(0.5);
  Unknowns x;
  EXPECT_EQ(gmres(system, random_block(24, 4), x, {.max_iterations = 3}).outcome,
            Outcome::max_iterations);
  EXPECT_EQ(gmres(system, random_block(24, 4), x, {.tolerance = 1e-19}).outcome,
            Outcome::stagnated);
}

TEST(Gmres, StopsAtThePartOfTheLoadThatASingularSystemCannotMeet)
{
  System<BlockVector> system = drift_on_ring(0);
  system.multiply = [](const Unknowns &x, Unknowns &y) {
    y = x;
    for (std::size_t i = 0; i < 200; ++i)
      y.real()[0][i] *= i % 2 == 0 ? 1 + 1e-3 * static_cast<double>(i) : 0;
  };
  Unknowns load, x;
  system.multiply(random_block(200, 5), load);
  add(load, 1e-8, Unknowns(random_block(200, 6)));
  const Convergence result = gmres(system, load, x, {.tolerance = 1e-12});
  EXPECT_EQ(result.outcome, Outcome::stagnated);
  EXPECT_LT(result.relative_residual, 1e-7);
  EXPECT_LE(result.iterations, 30);
}

} // namespace
} // namespace curlew::linalg
