#pragma once

#include "applied_flux.h"
#include "lifting.h"
#include "physics/device/drives.h"
#include "physics/observables/history.h"
#include "step_equation.h"

namespace curlew::physics::magnetic_field::h_phi {

/// dB/dt + curl E(curl H) = f. The induced field is H less its Lifting.
class TimeEquation : public solvers::TimeEquation {
public:
  /// The discretisation must outlive the equation.
  explicit TimeEquation(Discretisation &discretisation);

  /// Throws InputError for data that are out of range in a first step of this size.
  void check(double step_size);

  /// Throws InputError for a field of other physics, whose faults no step would mend.
  void require_resumable(const fem::Field &H, double at);

  std::vector<solvers::Drive> drives() override;
  fem::Field steady_state() override;
  std::optional<fem::Field> permanent_state() override;
  StepEquation &step_equation() override { return equation; }
  fem::Field begin_step(const solvers::EulerStep &step) override;
  void solve_step(solvers::Newton &newton, fem::Field &H,
                  const std::function<void()> &pause) override;
  fem::Field induced(const fem::Field &H) override { return lifting.induced(H, time); }
  double norm(const fem::Field &H) override;
  std::vector<double> free_currents() const override { return scaled_currents(circuit); }
  const solvers::LumpedSystem *lumped() const override { return &circuit; }

  /// The terminals in the step that was last solved. The reference stays valid from step to step.
  const observables::Terminals &terminals() const { return circuit.reading(); }

  const device::Memory &memory() const { return past; }

  /// Whether all power so far has come through the flux-normal boundary.
  bool is_fed_by_boundary_alone() const;

private:
  class Settling;

  /// Gives the load of the given voltages, and of the source if that is wanted. It also begins the
  /// circuit's step.
  bddc::SubdomainVectors integrated_load(const solvers::EulerStep &step, bool with_source);

  /// Gives the load of all drives.
  bddc::SubdomainVectors load(const solvers::EulerStep &step);

  bddc::SubdomainVectors steady_load(double at, double size);

  /// Gives the time whose drives the solution at `at` meets. That is `at` itself, or nothing at the
  /// start of a run from zero.
  std::optional<double> start_of_step(double at) const;

  double longest_time_constant() const;
  std::vector<double> resistances_at_rest() const;

  /// Enters the coils' own given currents and voltages into the ports.
  circuits::Ports with_given_drives(circuits::Ports ports) const;

  fem::Field start_memory_at(fem::Field H);

  Discretisation &model;
  AppliedFlux applied;
  Lifting lifting;
  circuits::SteppedCircuit circuit;
  StepEquation equation;
  device::FreeCurrents scaled_currents;
  double time = 0; ///< at the end of the step that was last begun
  device::Memory past;
};

} // namespace curlew::physics::magnetic_field::h_phi
