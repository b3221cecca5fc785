#pragma once

#include "coarse/coarse_problem.h"
#include "neumann_problems.h"
#include "scaling/deluxe.h"
#include "strategy.h"

#include <curlew/bddc/solver.h>
#include <curlew/linalg/chebyshev.h>

namespace curlew::bddc {

/// One level of the method: the Schur complement of its subdomains, and the BDDC preconditioner
///
///     T sum_i R_i^T D_i (K_i^-1 + Phi_i K_coarse^-1 Phi^T) D^T R T^T
///
/// with the change of basis T, the weights D and the coarse basis Phi. The transposes are plain
/// ones in a complex problem too. All functions are collective.
class Level {
public:
  Level(MPI_Comm comm, std::span<const Subdomain> parts, Options settings);
  Level(const Level &) = delete;
  Level &operator=(const Level &) = delete;

  void update(std::span<const int> changed, Constraints constraints);

  const SchurComplement &schur_complement() const { return schur; }

  /// The Schur complement with its preconditioner.
  linalg::System<InterfaceVector> system();

  /// Has apply() take as many Chebyshev steps as make it nearly exact.
  void set_up_chebyshev();

  /// The preconditioner on all unknowns: turns an additive load into an assembled correction.
  void apply(ComplexVectors &x);

  const Report &report() const { return summary; }

  /// Not collective.
  Effort effort() const;

private:
  void precondition(const linalg::Split<InterfaceVector> &residual,
                    linalg::Split<InterfaceVector> &correction);
  void set_up();
  void factor_again(std::span<const int> changed, ChangeOfBasis change);
  ChangeOfBasis choose_basis(const Strategy &strategy, std::span<const Regions> regions);
  ByObject<linalg::Triplet> perturbation(bool with_neighbours_mass) const;
  GlobalIndex adapt(ChangeOfBasis &change, const Strategy &strategy,
                    const ByObject<double> &weights);
  void factor_subdomains(const ChangeOfBasis &change, std::optional<DeluxeScaling> &deluxe);
  void factor_coarse_levels(std::optional<DeluxeScaling> &deluxe, Constraints constraints);

  std::span<const Subdomain> subdomains;
  Options options;
  Interface interface;
  SchurComplement schur;
  NeumannProblems neumann;
  std::optional<ChangeOfBasis> before_adaptation; ///< kept for updates that cannot alter it
  std::optional<ChangeOfBasis> in_use;            ///< kept for updates that keep the constraints
  Transformation transformation;
  Averaging averaging;
  CoarseProblem coarse;
  linalg::Chebyshev chebyshev;
  Report summary;

  ComplexVectors dual, primal;
  linalg::Split<Coefficients> coefficients;
  linalg::Split<InterfaceVector> condensed, corrected;
};

} // namespace curlew::bddc
