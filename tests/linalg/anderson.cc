#include <curlew/linalg/anderson.h>

#include <gtest/gtest.h>

namespace curlew::linalg {
namespace {

// On a linear map it is GMRES, and so is exact after a step for each distinct eigenvalue.
TEST(Anderson, FindsTheFixedPointOfADivergentLinearMap)
{
  const std::vector<double> factors{-3, 0.99, 2}, weights{1, 5, 0.5};
  std::vector<double> x(3), f(3);
  Anderson mixing(MPI_COMM_WORLD);
  for (int step = 0; step < 8; ++step) {
    for (std::size_t k = 0; k < x.size(); ++k)
      f[k] = factors[k] * x[k] + 1 - x[k];
    mixing.advance(x, f, weights, 1e3);
  }
  for (std::size_t k = 0; k < x.size(); ++k)
    EXPECT_NEAR(x[k] * (1 - factors[k]), 1, 1e-4);
}

} // namespace
} // namespace curlew::linalg
