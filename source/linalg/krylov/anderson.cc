#include <curlew/linalg/anderson.h>
#include <curlew/linalg/dense.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>

namespace curlew::linalg {

void Anderson::advance(std::span<double> x, std::span<const double> f,
                       std::span<const double> weights, double farthest)
{
  // The normal equations for the c that minimises |f - sum c_i (f - f_i)|, and their right side.
  const std::size_t n = steps.size();
  std::vector<double> sums(n * n + n), changes(n);
  for (std::size_t k = 0; k < x.size(); ++k) {
    for (std::size_t i = 0; i < n; ++i)
      changes[i] = f[k] - steps[i].f[k];
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j)
        sums[i + n * j] += weights[k] * changes[i] * changes[j];
      sums[i + n * n] += weights[k] * changes[i] * f[k];
    }
  }
  parallel::reduce<double>(comm, sums, MPI_SUM);
  for (std::size_t i = 0; i < n; ++i)
    sums[i + n * i] *= 1 + 1e-8; // The steps may be nearly parallel.
  const auto right_side = sums.end() - static_cast<std::ptrdiff_t>(n);
  std::vector<Complex> c(right_side, sums.end());
  if (n > 0 && !solve_general({sums.begin(), right_side}, c))
    c.assign(n, 0);

  Step step{{f.begin(), f.end()}, std::vector<double>(x.size())};
  for (std::size_t k = 0; k < x.size(); ++k) {
    step.result[k] = x[k] + f[k];
    double shift = 0;
    for (std::size_t i = 0; i < n; ++i)
      shift += c[i].real() * (steps[i].result[k] - step.result[k]);
    x[k] = step.result[k] + std::clamp(shift, -farthest, farthest);
  }
  steps.push_back(std::move(step));
  if (steps.size() > depth)
    steps.pop_front();
}

} // namespace curlew::linalg
