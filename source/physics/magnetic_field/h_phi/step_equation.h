#pragma once

#include "discretisation.h"
#include "physics/magnetic_field/step_equation.h"
#include "port_voltages.h"

namespace curlew::physics::magnetic_field::h_phi {

/// The H-formulation's step, with the passive materials and the coils' circuits, for the test
/// functions of the joint space. H and the residual stay in the edge space; only a direction is
/// found in the joint one. It therefore keeps the curl in the insulators and the given currents as
/// they are.
class StepEquation : public solvers::NonlinearEquation {
public:
  /// The references must outlive the equation. The laws are those of the discretisation, or
  /// stand-ins. Without a circuit, the coupled ports have no voltage.
  StepEquation(const Discretisation &discretisation, const Laws &laws,
               PortVoltages::Circuit circuit = {});

  /// Must precede the other functions. `drives` is an additive load. The step's start must live
  /// while they are called.
  void set_step(const solvers::EulerStep &step, bddc::SubdomainVectors drives);

  /// The terms of the materials that are not passive.
  magnetic_field::StepEquation &active() { return cells; }

  PortVoltages &ports() { return voltages; }

  /// The powers at the field of the last residual.
  const Powers &powers() const { return last_powers; }

  /// The load of the residual at the step's solution.
  bddc::SubdomainVectors final_load(const fem::Field &H);

  bool is_linear() const override { return cells.is_linear(); }
  solvers::Advice advice() const override;
  solvers::Residual residual(const fem::Field &H) override;
  std::vector<int> linearise(const fem::Field &H) override;
  std::span<const bddc::Subdomain> jacobian() const override { return cells.jacobian(); }

  void find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                      double forcing, bddc::SubdomainVectors &direction) override;
  solvers::Line line(const fem::Field &H, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override;

private:
  const Discretisation &model;
  magnetic_field::StepEquation cells;
  PortVoltages voltages;
  const fem::Field *start = nullptr;
  double step_size = 0;
  bddc::SubdomainVectors load;
  std::optional<double> passive_storage; ///< W; of the step's first field
  Powers last_powers;

  /// The load of the last residual, if that had a defect. Newton's method then ends with a
  /// residual, so this is the load at the solution.
  std::optional<bddc::SubdomainVectors> last_load;
};

} // namespace curlew::physics::magnetic_field::h_phi
