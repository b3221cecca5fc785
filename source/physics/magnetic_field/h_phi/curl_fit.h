#pragma once

#include <curlew/fem/joint_space.h>
#include <curlew/solvers/linear_solver.h>

namespace curlew::physics::magnetic_field::h_phi {

/// Finds the field whose curl is nearest to a current density in some cells, and is zero in all
/// others. Its unknowns are the edge functions inside those cells, and the cuts around them. So the
/// cost is that of the sources, and not of the mesh. All functions are collective.
class CurlFit {
public:
  /// The edge space must outlive this. `carries` marks the cells that may have a current.
  CurlFit(const fem::Space &edges, const std::vector<bool> &carries,
          const solvers::LinearOptions &options);

  /// Takes the load (J, curl v), and returns the field. Both are in the edge space. Throws
  /// ConvergenceError.
  bddc::SubdomainVectors solve(const bddc::SubdomainVectors &load);

private:
  fem::JointSpace joint;
  std::vector<bddc::Subdomain> subdomains;
  solvers::LinearSolver solver;
};

} // namespace curlew::physics::magnetic_field::h_phi
