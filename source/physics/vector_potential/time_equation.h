#pragma once

#include "physics/device/drives.h"
#include "step_equation.h"

namespace curlew::physics::vector_potential {

/// sigma dA/dt + curl H(Ba + curl A) = J. Errors in time are measured by the magnetic energy.
class TimeEquation : public solvers::TimeEquation {
public:
  /// The discretisation must outlive the equation.
  explicit TimeEquation(Discretisation &discretisation);

  bool is_potential() const override { return true; }
  std::vector<solvers::Drive> drives() override;
  fem::Field steady_state() override;
  std::optional<fem::Field> permanent_state() override;
  StepEquation &step_equation() override { return equation; }
  fem::Field begin_step(const solvers::EulerStep &step) override;
  void solve_step(solvers::Newton &newton, fem::Field &A,
                  const std::function<void()> &pause) override;
  fem::Field induced(const fem::Field &A) override { return {A.free, A.fixed}; }
  double norm(const fem::Field &A) override;
  std::vector<double> free_currents() const override { return scaled_currents(circuit); }
  const solvers::LumpedSystem *lumped() const override { return &circuit; }

  /// The outcome of the step that was last solved. The reference stays valid from step to step.
  const Outcome &outcome() const { return last; }

  const device::Memory &memory() const { return past; }

private:
  fem::Field solve_static(const AppliedField &applied, const coils::CurrentDensity &J);

  Discretisation &model;
  circuits::SteppedCircuit circuit;
  StepEquation equation;
  fem::CellValues values;
  device::FreeCurrents scaled_currents;
  device::Memory past;
  Outcome last;
};

} // namespace curlew::physics::vector_potential
