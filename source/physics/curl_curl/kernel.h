#pragma once

#include "physics/coils/conduction.h"

#include <curlew/linalg/matrix.h>

namespace curlew::physics::curl_curl {

/// The fields of an edge space that have no curl, and vanish outside some cells and on the fixed
/// boundary. Each is the gradient of a potential that may jump between cells. All functions are
/// collective.
class Kernel {
public:
  /// Each cut costs a nodal solve. A region with more leaves them all to the solve for u.
  static constexpr std::size_t max_cuts = 64;

  /// `is_inside` has an entry for each cell. `location` opens the message of a solve that fails.
  Kernel(const fem::Space &edge_space, const std::vector<bool> &is_inside,
         coils::Conductivity weight, const input::Location &location,
         const solvers::LinearOptions &solver);

  const fem::Space &lagrange() const { return problem.space(); }
  const std::vector<int> &cells() const { return region.cells; }

  /// Finds the p with (J + sigma grad p, v) = 0 for all these fields v, where sigma is the weight.
  /// The flow must be given in all of cells(). Throws ConvergenceError.
  coils::Potential cancel(const coils::Flow &J);

  /// An estimate of what the error of the quadrature adds to cancel(J), in any of cells().
  coils::Potential quadrature_error(const coils::Flow &J) { return problem.quadrature_error(J); }

  /// Gives J + sigma grad p.
  coils::Flow plus_weighted_gradient(coils::Flow J, coils::Potential p) const;

  /// Gives grad p as assembled free unknowns of the edge space.
  bddc::SubdomainVectors gradient_of(const coils::Potential &p) const;

private:
  /// Gives (J, c) for each cut c.
  std::vector<double> net_currents(const coils::Flow &J) const;
  bool is_round_off(std::span<const double> currents, const coils::Flow &J) const;

  /// The sum of cuts whose steady flows carry the opposite of these net currents.
  coils::Potential opposing_jumps(std::span<const double> currents);
  void factor_conductances();

  const fem::Space &edges;
  coils::Conductivity sigma;
  coils::Conductor region;
  coils::ConductionProblem problem;
  std::vector<mesh::Cut> cuts;
  std::optional<linalg::Matrix> conductances; ///< Cholesky's factor of those between the cuts
};

} // namespace curlew::physics::curl_curl
