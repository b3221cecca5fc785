#pragma once

#include "field_values.h"

#include <curlew/bddc/interface.h>
#include <curlew/fem/subdomain_assembler.h>
#include <curlew/solvers/newton.h>

namespace curlew::physics::magnetic {

/// (H(Ba + curl A) - Ba / mu0, curl v) = (J, v), for the applied field Ba. In a step of time the
/// left side also has (sigma (A - start) / size, v).
///
/// No gauge is set. The load is orthogonal to the fields without curl, and only the preconditioner
/// needs to be definite.
class Equation : public solvers::NonlinearEquation {
public:
  /// `current_load` is (J, v), additive. The model must outlive the equation.
  Equation(const Model &model, bddc::SubdomainVectors current_load, bool with_mass_matrices);

  void set_load(bddc::SubdomainVectors current_load) { currents = std::move(current_load); }

  /// The start must live while the other functions are called.
  void set_step(const fem::Field &from, double size);

  /// The norm of the last residual's load, relative to the terms that it is the sum of. Collective.
  double relative_norm(bddc::SubdomainVectors load);

  bool is_linear() const override { return model.media.is_linear(); }
  solvers::Advice advice() const override;
  /// The residual at A = 0. It is exactly zero if the cells' terms cancel but for round-off, as in
  /// one uniform magnet inside flux-parallel walls: no solver could reduce what they leave.
  bddc::SubdomainVectors initial_load();

  solvers::Residual residual(const fem::Field &A) override;
  std::vector<int> linearise(const fem::Field &A) override;
  std::span<const bddc::Subdomain> jacobian() const override { return subdomains; }
  std::vector<bddc::Subdomain> take_jacobian() && { return std::move(subdomains); }
  void find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                      double forcing, bddc::SubdomainVectors &direction) override;
  solvers::Line line(const fem::Field &A, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override;

private:
  bool has_mass_term() const
  {
    return start != nullptr && model.media.has_eddy_currents(field.material);
  }

  /// u - from, at the points of the present cell.
  std::span<Vector3> change_of(const fem::Field &u, const fem::Field *from = nullptr);
  double mass(const fem::CellValues &cell, int q) const;

  const Model &model;
  bddc::SubdomainVectors currents;
  fem::CellValues values;
  FieldValues field;
  std::vector<double> at_start, at_end; ///< a cell's coefficients
  std::vector<Vector3> difference;
  const fem::Field *start = nullptr;
  double step_size = 0, assembled_step_size = 0; ///< s
  std::optional<bddc::Interface> interface;
  double cell_terms = 0; ///< the sum of their squares in the last residual, on this rank
  fem::SubdomainAssembler assembler;
  std::vector<bddc::Subdomain> subdomains;
  std::vector<bool> saturates; ///< whether each subdomain has a cell with a B-H curve
  std::vector<bool> conducts;  ///< or one with eddy currents
};

} // namespace curlew::physics::magnetic
