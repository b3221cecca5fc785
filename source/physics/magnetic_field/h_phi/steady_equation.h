#pragma once

#include "steady_view.h"

#include <curlew/fem/subdomain_assembler.h>
#include <curlew/solvers/newton.h>

namespace curlew::physics::magnetic_field::h_phi {

/// (B(H) - Ba, v) = 0 for all v of the joint space, which makes the coenergy least. The field and
/// the residual are in the edge space, and the Jacobian is in the joint one.
class SteadyEquation : public solvers::NonlinearEquation {
public:
  /// The model must outlive the equation.
  explicit SteadyEquation(const TimelessModel &model);

  bool is_linear() const override { return !on.media.any_saturates(); }
  solvers::Advice advice() const override;
  solvers::Residual residual(const fem::Field &h) override;
  std::vector<int> linearise(const fem::Field &h) override;
  std::span<const bddc::Subdomain> jacobian() const override { return subdomains; }

  void find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                      double forcing, bddc::SubdomainVectors &direction) override;
  solvers::Line line(const fem::Field &h, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override;

  /// What a change of the field adds to the residual's load, if the laws are linearised at h.
  bddc::SubdomainVectors load_of_change(const fem::Field &h, const fem::Field &change);

private:
  const TimelessModel &on;
  const coils::CurrentDensity no_density;
  fem::CellValues values;
  fem::SubdomainAssembler assembler;
  std::vector<bddc::Subdomain> subdomains;
  std::vector<bool> saturates; ///< by subdomain
  double curvature = 0;        ///< of the coenergy along the last direction, on this rank
};

} // namespace curlew::physics::magnetic_field::h_phi
