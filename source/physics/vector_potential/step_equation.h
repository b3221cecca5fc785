#pragma once

#include "conductors.h"
#include "field_equation.h"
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
/// The strengths of the coupled coils are further unknowns. Each direction of Newton's method
/// eliminates them by the field's response to each coil, and so meets the circuits exactly. The
/// first is taken in full; along the later ones the circuits stay met, and the energy is convex.
class StepEquation : public solvers::NonlinearEquation {
public:
  /// The references must outlive the equation. Throws InputError for coils that cannot work.
  explicit StepEquation(Discretisation &discretisation);

  /// Must precede the other functions. The step's start must live while they are called.
  void set_step(const solvers::EulerStep &step);

  /// For the solution of that step.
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
  void follow_laws();
  fem::VectorFunction applied_rate(const solvers::EulerStep &step) const;
  fem::Field rate_of(const fem::Field &A) const;
  double linkage(int coil, const bddc::SubdomainVectors &A) const;
  void find_responses(const solvers::JacobianSolve &solve);
  void meet_circuits(solvers::Residual &residual, bddc::SubdomainVectors &direction);

  Discretisation &on;
  const driver::Settings &settings;
  results::Log &log;
  Conductors conductors;
  std::unique_ptr<MotionalCurrents> motional;
  FieldEquation field;
  std::vector<circuits::Circuit> circuits;
  std::vector<bddc::SubdomainVectors> coil_loads;
  std::uint64_t revision = 0; ///< of the media, for which the coils and the conductors are made
  bool has_warned = false;    ///< of the impressed densities

  // Of the step, and by coil.
  const fem::Field *start = nullptr;
  double step_size = 0;
  Conductors::Applied applied;      ///< of the applied field's rate
  std::vector<double> drives;       ///< as the circuits meet them: see device::drives_in_step()
  std::vector<double> final_drives; ///< at the end of the step
  std::vector<double> strengths;
  std::vector<double> given; ///< the part of the strengths that is in the field's load
  std::vector<double> rates; ///< of the flux linkages, at the last residual
  bool meets_circuits = false;

  // By coupled coil.
  std::vector<int> coupled;
  std::vector<bddc::SubdomainVectors> responses; ///< empty when the Jacobian has changed
  std::vector<double> changes;                   ///< of the strengths, in the last direction
};

} // namespace curlew::physics::vector_potential
