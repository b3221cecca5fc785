#include "inductance.h"

#include <curlew/linalg/vectors.h>

namespace curlew::physics::vector_potential {

Inductances find_inductances(const fem::Space &space, const coils::Sources &sources,
                             std::span<const bddc::Subdomain> subdomains,
                             solvers::LinearSolver &solver, const solvers::LinearOptions &options)
{
  const std::size_t n_coils = sources.measures().size();
  Inductances result{.matrix = {n_coils, std::vector<double>(n_coils)}, .solves = {}};
  std::vector<bddc::SubdomainVectors> loads, potentials;
  for (std::size_t j = 0; j < n_coils; ++j) {
    loads.push_back(coils::load(space, sources.per_ampere(static_cast<int>(j))));
    potentials.push_back(space.zero_vectors());
    result.solves.push_back(
        solver.solve(loads[j], potentials[j],
                     {.tolerance = options.tolerance, .max_iterations = options.max_iterations}));
    if (!solvers::is_acceptable(result.solves.back(), options.tolerance))
      break;

    // b_i . x_j + x_i . (b_j - K x_j) is symmetric, and its error is the product of the errors of
    // two solves.
    bddc::SubdomainVectors residual = loads[j];
    for (std::size_t s = 0; s < subdomains.size(); ++s)
      subdomains[s].matrix.add_product(-1, potentials[j][s], residual[s]);
    for (std::size_t i = 0; i <= j; ++i)
      result.matrix[i][j] = result.matrix[j][i] =
          linalg::dot(space.comm(), loads[i], potentials[j]) +
          linalg::dot(space.comm(), residual, potentials[i]);
  }
  return result;
}

} // namespace curlew::physics::vector_potential
