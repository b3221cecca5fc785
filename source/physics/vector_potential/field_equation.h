#pragma once

#include "chords.h"
#include "motional_currents.h"

#include <curlew/bddc/interface.h>
#include <curlew/fem/subdomain_assembler.h>
#include <curlew/solvers/newton.h>

namespace curlew::physics::vector_potential {

/// Sets beta to the conductivity times a factor, if the cell has eddy currents.
void fill_conductivities(const Discretisation &model, const fem::CellValues &values, double factor,
                         fem::CellCoefficients &coefficients);

/// (H(Ba + curl A) - Ba / mu0, curl v) = (J, v), for the applied field Ba. In a step of time the
/// left side also has (sigma (A - start) / size, v).
///
/// No gauge is set. The load is orthogonal to the fields without curl, and only the preconditioner
/// needs to be definite.
class FieldEquation : public solvers::NonlinearEquation {
public:
  /// `current_load` is (J, v), additive. The references must outlive the equation.
  FieldEquation(const Discretisation &discretisation, const AppliedField &applied_field,
                bddc::SubdomainVectors current_load);

  void set_load(bddc::SubdomainVectors current_load);

  /// Makes this the equation of a step of this size from a field, which must live while the other
  /// functions are called.
  void set_step(const fem::Field &from, double size);

  /// Makes the next matrix the exact derivative, where Newton's method would take Chords.
  void return_to_tangents() { chords.forget(); }

  /// Adds the currents of turning conductors to the equation, unless the pointer is null. They must
  /// outlive the equation.
  void set_rotation(MotionalCurrents *its_currents) { motional = its_currents; }

  /// Adds to a residual what a direction changes in those currents. With them held at that value,
  /// the equation has a convex energy, which the line search can follow. Collective.
  void hold_motional_currents(const bddc::SubdomainVectors &direction, solvers::Residual &residual);

  /// The norm of the last residual's load, relative to the terms that it is the sum of. Collective.
  double relative_norm(bddc::SubdomainVectors load);

  bool is_linear() const override { return !model.media.any_saturates(); }
  solvers::Advice advice() const override;
  /// Gives the residual at A = 0. It is exactly zero if the cells' terms cancel but for round-off,
  /// as in one uniform magnet inside flux-parallel walls: no solver could reduce what they leave.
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
  MotionalCurrents::Field kind_of_field() const
  {
    return start != nullptr ? MotionalCurrents::Field::changing : MotionalCurrents::Field::steady;
  }

  bool has_mass_term() const
  {
    return start != nullptr && model.device.has_eddy_currents[field.laws.material()];
  }

  /// Gives u - from at the points of the present cell.
  std::span<Vector3> change_of(const fem::Field &u, const fem::Field *from = nullptr);
  /// Gives sigma / step at a point of the present cell.
  materials::Conductivity mass(int q) const;

  const Discretisation &model;
  const AppliedField &applied;
  bddc::SubdomainVectors currents;
  MotionalCurrents *motional = nullptr;
  fem::CellValues values;
  FieldValues field;
  Chords chords;
  std::vector<double> at_start, at_end; ///< a cell's coefficients
  std::vector<Vector3> difference;
  const fem::Field *start = nullptr;
  double step_size = 0, assembled_step_size = 0; ///< s
  std::optional<bddc::Interface> interface;

  /// The sum of the squares of the cells' integrals in the last residual, on this rank.
  double cell_terms = 0;

  fem::SubdomainAssembler assembler;
  std::vector<bddc::Subdomain> subdomains;
  std::uint64_t assembled_revision = 0; ///< of the media
  std::vector<bool> varies;    ///< by subdomain: whether a law in it changes with that revision
  std::vector<bool> saturates; ///< by subdomain: whether it has a B-H curve
  std::vector<bool> conducts;  ///< by subdomain: whether its matrix depends on the step
};

} // namespace curlew::physics::vector_potential
