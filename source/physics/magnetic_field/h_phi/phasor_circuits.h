#pragma once

#include "phasor_system.h"
#include "physics/circuits/timeless.h"
#include "physics/circuits/topology.h"
#include "physics/observables/report.h"

namespace curlew::physics::magnetic_field::h_phi {

/// Finds the field by superposition: a solve for one ampere in each *separate* coil, which has a
/// free current or whose impedances are wanted, and one for all other sources. Stranded coils in
/// series share a solve. All functions are collective.
class PhasorCircuits {
public:
  /// The phasors at one frequency.
  struct Response {
    linalg::Split<fem::Field> h;
    linalg::Split<coils::CurrentDensity> windings;
    observables::CoilPhasors coils;
  };

  /// Solves as PhasorSystem::complete() does.
  using Solve = std::function<void(PhasorSystem::State &, bool with_applied)>;

  /// The model must outlive this. Throws InputError for currents that cannot flow.
  explicit PhasorCircuits(TimelessModel &model);

  Response respond(double omega, const Solve &solve) const;

private:
  std::vector<linalg::Complex> voltages_of(const PhasorSystem::State &state, double omega,
                                           std::span<const linalg::Complex> currents) const;
  std::function<linalg::Complex(int coil)> induced_voltages(const PhasorSystem::State &state,
                                                            double omega) const;

  /// The resistance whose drop a coil adds to the voltage that its mode meets.
  double resistance(int coil) const;

  const TimelessModel &model;
  circuits::PhasorCircuit circuit;
  std::vector<linalg::Complex> given; ///< the currents in the solve for all other sources
  std::vector<int> separate;
  std::vector<circuits::Follower> followers; ///< the coils that are in the solve of their leader
  std::vector<fem::Field> unit_fields;       ///< of the separate coils, with their followers
  linalg::Split<fem::Field> source_field;    ///< of the solve for all other sources
  std::vector<double> applied_linkages;      ///< of the stranded coils, and zero for the solid ones

  /// The weights for CurrentModes::voltage_factors(). They are the resistance at DC of each solid
  /// coil that only others return, and 1 for any other coil.
  std::vector<double> weights;
};

} // namespace curlew::physics::magnetic_field::h_phi
