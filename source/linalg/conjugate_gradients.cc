#include "lapack.h"

#include <curlew/linalg/conjugate_gradients.h>

#include <cmath>

namespace curlew::linalg {
namespace {

/// The tridiagonal matrix of the Lanczos process that conjugate gradients carry out implicitly.
class Lanczos {
public:
  /// Takes the step's length, and the share of the last direction in this one.
  void add_step(double length, double share)
  {
    diagonal.push_back(1 / length + share / last_length);
    if (diagonal.size() > 1)
      beside.push_back(std::sqrt(share) / last_length);
    last_length = length;
  }

  void estimate_spectrum(Convergence &result) &&
  {
    const int n = static_cast<int>(diagonal.size());
    int info = 0;
    if (n == 0)
      return;
    dsterf_(&n, diagonal.data(), beside.data(), &info);
    if (info == 0 && diagonal.front() > 0) {
      result.min_eigenvalue = diagonal.front();
      result.max_eigenvalue = diagonal.back();
    }
  }

private:
  std::vector<double> diagonal, beside;
  double last_length = 1;
};

bool positive(double value)
{
  return value > 0 && std::isfinite(value);
}

} // namespace

Convergence conjugate_gradients(const System &system, System::Vector load, System::Vector &solution,
                                double reference_norm, const Stopping &stopping)
{
  System::Vector &residual = load;
  const std::size_t n = residual.size();
  System::Vector direction(n), work(n);
  solution.assign(n, 0.0);

  Convergence result;
  Lanczos lanczos;
  double product = 0, last_product = 0;
  const auto precondition = [&] {
    system.precondition(residual, work);
    product = system.dot(residual, work);
  };
  for (;;) {
    if (stopping.energy_norm)
      precondition();
    const double norm = std::sqrt(stopping.energy_norm ? product : system.dot(residual, residual));
    if (stopping.energy_norm && result.iterations == 0)
      reference_norm = norm;
    result.relative_residual = norm == 0 ? 0 : norm / reference_norm;
    if (stopping.monitor && result.iterations > 0)
      stopping.monitor(result.iterations, result.relative_residual);
    if (result.relative_residual <= stopping.tolerance)
      break;
    if (result.iterations >= stopping.max_iterations) {
      result.outcome = Outcome::max_iterations;
      break;
    }

    if (!stopping.energy_norm)
      precondition();
    const double share = result.iterations == 0 ? 0 : product / last_product;
    for (std::size_t i = 0; i < n; ++i)
      direction[i] = work[i] + share * direction[i];
    system.multiply(direction, work);
    const double length = product / system.dot(direction, work);
    if (!positive(product) || !positive(length)) {
      result.outcome = Outcome::breakdown;
      break;
    }
    for (std::size_t i = 0; i < n; ++i) {
      solution[i] += length * direction[i];
      residual[i] -= length * work[i];
    }
    lanczos.add_step(length, share);
    last_product = product;
    ++result.iterations;
  }
  std::move(lanczos).estimate_spectrum(result);
  return result;
}

} // namespace curlew::linalg
