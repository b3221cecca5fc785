#pragma once

#include "physics/magnetic_field/lifting.h"
#include "step_equation.h"

namespace curlew::physics::magnetic_field::h_phi {

/// Completes fields as they would be if the conductors were too resistive to screen anything. Such
/// fields overload no superconductor, and so make good starts for Newton's method. Collective.
class Unscreened {
public:
  /// The discretisation must outlive this.
  explicit Unscreened(const Discretisation &discretisation);

  /// Gives what must be added to H, in the joint space. `flux` is the load (B, v) of a field from
  /// outside.
  bddc::SubdomainVectors completion(const fem::Field &H, bddc::SubdomainVectors flux);

private:
  solvers::LinearSolver set_up();

  const Discretisation &model;
  const ResistiveStandIns stand_ins;
  const fem::Field zero;
  StepEquation equation;
  solvers::LinearSolver solver;
};

} // namespace curlew::physics::magnetic_field::h_phi
