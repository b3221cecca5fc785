#pragma once

#include <curlew/fem/subdomain_assembler.h>
#include <curlew/solvers/linear_solver.h>

#include <string>

namespace curlew::physics::magnetic_field::h_phi {

/// Solves for a load of the edge space, by default as accurately as round-off allows, and returns
/// the joint space's unknowns. `subject` names the result in the ConvergenceError. Collective.
bddc::SubdomainVectors solve_closely(solvers::LinearSolver &solver, const fem::JointSpace &space,
                                     const bddc::SubdomainVectors &load, std::string_view subject,
                                     double wanted = 1e-10);

/// Keeps the user's choice between BDDC and a factorisation, but resets the options of BDDC to
/// their defaults.
solvers::LinearOptions auxiliary_options(const solvers::LinearOptions &chosen);

/// A definite linear problem in the fields that have no curl in some cells. It has its own joint
/// space and solver.
class LinearProblem {
public:
  /// The edge space must outlive this. Collective.
  LinearProblem(const fem::Space &edges, const std::vector<bool> &insulates,
                const solvers::LinearOptions &options,
                const fem::SubdomainAssembler::Coefficients &coefficients,
                const fem::SubdomainAssembler::Observer &observer = {});

  const fem::JointSpace &space() const { return joint; }

  bddc::SubdomainVectors solve(const bddc::SubdomainVectors &load, std::string_view subject)
  {
    return solve_closely(solver, joint, load, subject);
  }

private:
  fem::JointSpace joint;
  std::vector<bddc::Subdomain> subdomains;
  solvers::LinearSolver solver;
};

} // namespace curlew::physics::magnetic_field::h_phi
