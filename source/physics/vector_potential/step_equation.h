#pragma once

#include "coil_ports.h"
#include "conductors.h"
#include "field_equation.h"
#include "physics/circuits/responses.h"
#include "physics/circuits/stepped.h"
#include "physics/observables/history.h"

#include <curlew/solvers/time_equation.h>

#include <vector>

namespace curlew::physics::vector_potential {

/// What a step has led to.
struct Outcome {
  coils::CurrentDensity J;
  observables::Terminals terminals;
};

/// The field's equation in a time step, with the circuits of the coils.
///
/// The strengths of the coupled coils are further unknowns, which circuits::Responses eliminates.
class StepEquation : public solvers::NonlinearEquation {
public:
  /// The references must outlive the equation. Throws InputError for coils that cannot work.
  StepEquation(Discretisation &discretisation, circuits::SteppedCircuit &circuit);

  /// Must precede the other functions. The step's start must live while they are called.
  void set_step(const solvers::EulerStep &step);

  /// Concludes the step whose solution is A, and gives its current density and its terminals.
  Outcome outcome(const fem::Field &A);

  /// Null if nothing turns.
  MotionalCurrents *rotation() const { return motional.get(); }

  bool is_linear() const override { return field.is_linear(); }
  solvers::Advice advice() const override;
  solvers::Residual residual(const fem::Field &A) override;
  std::vector<int> linearise(const fem::Field &A) override;
  std::span<const bddc::Subdomain> jacobian() const override { return field.jacobian(); }

  void find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                      double forcing, bddc::SubdomainVectors &direction) override;
  solvers::Line line(const fem::Field &A, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override;

private:
  /// Sets the coils and the conductors up anew if their laws have changed.
  void follow_laws();

  fem::VectorFunction applied_rate(const solvers::EulerStep &step) const;
  fem::Field rate_of(const fem::Field &A) const;
  std::vector<fem::SparseField> coupled_loads() const;
  std::vector<double> strengths() const;

  /// Sets the `rates` of the coupled ports, for this dA/dt.
  void measure_coupled_rates(const fem::Field &rate);

  /// Turns the works of the loads of the responses into the linkages of the coupled ports.
  std::vector<double> linkages_of(std::vector<double> works) const;

  /// Gives the ports as they would be after a change of the field that has these works, from the
  /// rates of the last residual.
  circuits::Ports ports_after(const circuits::Responses::Vector &works,
                              const circuits::Responses::Matrix &couplings) const;

  Discretisation &model;
  const driver::Settings &settings;
  results::Log &log;
  Conductors conductors;
  std::unique_ptr<MotionalCurrents> motional;
  FieldEquation field;
  circuits::SteppedCircuit &circuit;
  std::vector<CoilPort> ports;
  std::vector<fem::SparseField> port_loads;
  std::vector<int> coupled;
  std::vector<CutModes::Reference> references;

  /// The responses to the coupled ports, whose drives add to the given strengths, and then to the
  /// references, which only measure.
  circuits::Responses responses;

  /// The revision of the media for which the coils and the conductors were set up.
  std::uint64_t revision = 0;

  bool has_warned = false; ///< whether the warnings of the sources have been given

  // These belong to the present step.
  const fem::Field *start = nullptr;
  double step_size = 0;
  Conductors::Applied applied; ///< the terms of the applied field's rate
  std::vector<double> given;   ///< by coil: the part of the strengths that is in the field's load
  std::vector<double> rates;   ///< by port: d(flux linkage)/dt at the last residual
};

} // namespace curlew::physics::vector_potential
