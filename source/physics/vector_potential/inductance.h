#pragma once

#include "physics/coils/sources.h"

#include <curlew/solvers/linear_solver.h>

namespace curlew::physics::vector_potential {

struct Inductances {
  std::vector<std::vector<double>> matrix; ///< H
  std::vector<linalg::Convergence> solves; ///< one for each coil, up to the first that failed
};

/// Finds L_ij = b_i . K^-1 b_j, for the load b of 1 A in each coil and the solver's matrix K, which
/// `subdomains` sum to. Collective.
Inductances find_inductances(const fem::Space &space, const coils::Sources &sources,
                             std::span<const bddc::Subdomain> subdomains,
                             solvers::LinearSolver &solver, const solvers::LinearOptions &options);

} // namespace curlew::physics::vector_potential
