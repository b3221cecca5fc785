#include "linear_problem.h"

#include <curlew/fem/cuts.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

std::vector<bddc::Subdomain>
assemble_joint(const fem::JointSpace &joint,
               const fem::SubdomainAssembler::Coefficients &coefficients,
               const fem::SubdomainAssembler::Observer &observer)
{
  std::vector<bddc::Subdomain> subdomains;
  fem::SubdomainAssembler assembler(joint, {});
  parallel::collectively(joint.edges().comm(), [&] {
    for (int s = 0; s < joint.edges().n_subdomains(); ++s)
      assembler.assemble(s, subdomains.emplace_back(joint.outline(s)), coefficients, observer);
  });
  return subdomains;
}

} // namespace

bddc::SubdomainVectors solve_closely(solvers::LinearSolver &solver, const fem::JointSpace &space,
                                     const bddc::SubdomainVectors &load, std::string_view subject,
                                     double wanted)
{
  constexpr double acceptable = 1e-6;
  bddc::SubdomainVectors solution;
  const linalg::Convergence convergence =
      solver.solve(space.reduce(load), solution, {.tolerance = wanted, .energy_norm = true});
  if (!(convergence.relative_residual <= acceptable))
    throw ConvergenceError(
        fmt::format("the solve for {} has an error of {:.2g} after {} iterations.\nImprove the "
                    "flattest cells, or set Solver/Method = direct.",
                    subject, convergence.relative_residual, convergence.iterations));
  return solution;
}

solvers::LinearOptions auxiliary_options(const solvers::LinearOptions &chosen)
{
  solvers::LinearOptions options = chosen;
  options.bddc = {};
  return options;
}

LinearProblem::LinearProblem(const fem::Space &edges, const std::vector<bool> &insulates,
                             const solvers::LinearOptions &options,
                             const fem::SubdomainAssembler::Coefficients &coefficients,
                             const fem::SubdomainAssembler::Observer &observer)
    : joint(edges, insulates, fem::cut_fields(edges, insulates)),
      subdomains(assemble_joint(joint, coefficients, observer)),
      solver(edges.comm(), subdomains, options)
{
}

} // namespace curlew::physics::magnetic_field::h_phi
