#include "phasors.h"

#include <curlew/parallel/collectives.h>

#include <algorithm>

namespace curlew::physics {

std::vector<double> parts_of(std::span<const linalg::Complex> numbers, int part)
{
  std::vector<double> values(numbers.size());
  std::ranges::transform(numbers, values.begin(),
                         [=](linalg::Complex z) { return part == 0 ? z.real() : z.imag(); });
  return values;
}

fem::SymmetricTensor with_margin_for_round_off(const fem::SymmetricTensor &lossy)
{
  const double margin = 1e-12 * (lossy.xx + lossy.yy + lossy.zz);
  return lossy + fem::SymmetricTensor{margin, margin, margin};
}

bddc::Coefficient sum_of_parts(const bddc::Coefficient &real, const bddc::Coefficient &imaginary)
{
  return {real.min + imaginary.min, real.max + imaginary.max, real.mean + imaginary.mean};
}

void SweptSolver::follow(MPI_Comm comm, double omega, std::span<const bddc::Subdomain> subdomains,
                         std::span<const int> changed, const solvers::LinearOptions &options,
                         const solvers::RoundOff &round_off)
{
  // Constraints serve within this factor of the frequency for which they were chosen.
  constexpr double reach = 5;
  const bool is_near =
      std::max(omega, omega_of_constraints) <= reach * std::min(omega, omega_of_constraints);
  if (!is_near)
    omega_of_constraints = omega;
  if (!solver)
    solver.emplace(comm, subdomains, options, round_off);
  else if (parallel::any(comm, !changed.empty()))
    solver->update(changed, is_near);
}

} // namespace curlew::physics
