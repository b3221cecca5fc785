#pragma once

#include "coil_ports.h"
#include "motional_currents.h"
#include "phasor_system.h"
#include "physics/circuits/timeless.h"
#include "physics/circuits/topology.h"
#include "physics/observables/report.h"

#include <optional>
#include <vector>

namespace curlew::physics::vector_potential {

using linalg::Complex;

/// The phasors at one frequency.
struct Response {
  linalg::Split<fem::Field> A;
  linalg::Split<coils::CurrentDensity> J;
  observables::CoilPhasors coils;
};

/// Finds the field by superposition: a solve for each coil whose strength is unknown or whose
/// impedances are wanted, and one for all other sources. Stranded coils in series share a solve.
/// All functions are collective.
class PhasorCircuits {
public:
  /// The discretisation must outlive this. Throws InputError for currents that cannot flow.
  explicit PhasorCircuits(const Discretisation &discretisation);

  /// Gives the load of each solve. The loads of the references come last.
  std::vector<bddc::ComplexVectors> loads(const PhasorSystem &system, double omega) const;

  /// What turning conductors add to the system's matrix, if any do.
  solvers::Remainder remainder(double omega) const;

  /// Combines the solutions for those loads.
  Response combine(const PhasorSystem &system, double omega,
                   std::span<const bddc::ComplexVectors> loads,
                   std::span<const bddc::ComplexVectors> solutions);

private:
  linalg::Split<coils::CurrentDensity> source_density(std::span<const Complex> strengths) const;

  /// Gives each coil's d(linkage)/dt. There is a row for the solution of each separate coil, and a
  /// last one for that of the given sources. An entry is zero for a coil that neither is separate
  /// nor follows one.
  circuits::Couplings induced_voltages(const PhasorSystem &system, double omega,
                                       std::span<const bddc::ComplexVectors> loads,
                                       std::span<const bddc::ComplexVectors> solutions) const;

  /// The number of the solve that a separate coil has.
  std::size_t solve_of(int coil) const;

  const Discretisation &model;
  bool wants_impedances;
  Conductors conductors;
  std::unique_ptr<MotionalCurrents> motional; ///< null if nothing turns
  Conductors::Applied applied;
  std::vector<CoilPort> ports;
  std::vector<CutModes::Reference> references;
  circuits::PhasorCircuit circuit;
  std::vector<int> separate; ///< the coils with a solve of their own, which come first
  std::vector<circuits::Follower> followers; ///< the coils that are in the solve of their leader

  /// The strengths in the load of the given sources. The solves of the separate coils add to them.
  std::vector<Complex> given;

  std::vector<bddc::SubdomainVectors> coil_loads;
};

} // namespace curlew::physics::vector_potential
