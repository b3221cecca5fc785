#include "marking.h"

#include <curlew/mesh/local_refinement.h>

#include <algorithm>
#include <cmath>

namespace curlew::driver {
namespace {

/// An estimate says little about cells much smaller than those that it was made on.
constexpr int most_levels_at_once = 2;

} // namespace

std::vector<int> mark_cells(const mesh::Mesh &mesh, int order, std::span<const double> errors,
                            double growth)
{
  // One step makes 2^split cells of one, each with 2^-fall times its squared error.
  const int per_level = mesh::steps_per_level(mesh.kinds);
  const int split = mesh.kinds.dimension() / per_level;
  const double fall = (mesh.kinds.dimension() + 2.0 * order) / per_level;
  std::vector<double> logarithms;
  double largest = -HUGE_VAL;
  for (const double error : errors)
    largest = std::max(largest, logarithms.emplace_back(std::log2(std::max(error, 1e-300))));

  std::vector<int> steps(errors.size());
  // Sets the steps that bring all logarithms down to the threshold, and returns the growth.
  const auto growth_down_to = [&](double threshold) {
    GlobalIndex n_cells = 0;
    for (std::size_t cell = 0; cell < steps.size(); ++cell) {
      const double needed = std::ceil((logarithms[cell] - threshold) / fall);
      steps[cell] =
          static_cast<int>(std::clamp(needed, 0.0, 1.0 * most_levels_at_once * per_level));
      n_cells += 1 << split * steps[cell];
    }
    return double(parallel::sum(mesh.comm, n_cells)) / double(mesh.sizes.cells);
  };

  // Bisection finds the threshold. It is coarse and starts off centre, so that round-off does not
  // treat the mirror images in a symmetric mesh differently.
  double high = parallel::max(mesh.comm, largest) - 0.01;
  double low = high - most_levels_at_once * per_level * fall;
  for (int search = 0; search < 12; ++search) {
    const double middle = (low + high) / 2;
    (growth_down_to(middle) > growth ? low : high) = middle;
  }
  growth_down_to(high);
  return steps;
}

} // namespace curlew::driver
