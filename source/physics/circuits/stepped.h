#pragma once

#include "timeless.h"

#include <curlew/solvers/drives.h>
#include <curlew/solvers/euler_step.h>
#include <curlew/solvers/lumped_system.h>
#include <curlew/solvers/options.h>

namespace curlew::physics::circuits {

/// What moves a circuit: its sources, and the initial values of its elements.
std::vector<solvers::Drive> drives_of(const Netlist &netlist);

/// A circuit in time. It takes the same steps as the field, by the same formula. Nothing here
/// communicates, and a step may be solved any number of times.
class SteppedCircuit final : public solvers::LumpedSystem {
public:
  /// The references must outlive this. It starts from the elements' initial values.
  SteppedCircuit(const Netlist &netlist, const solvers::TimeOptions &time);

  /// Starts from the steady state instead, and returns the current of each coil in it. Throws
  /// InputError as solve_at_rest() does.
  std::vector<double> start_at_rest(std::span<const double> resistances);

  /// Begins a step, and must precede the functions below. Throws InputError for a source that is
  /// not finite.
  void begin_step(const solvers::EulerStep &step);

  /// For each coil, what its key Current or Voltage gives in that step, or else zero.
  std::vector<double> own_drives() const;

  /// The changes of the ports' drives that meet the circuit. Throws ConvergenceError.
  std::vector<Complex> solve(const Ports &ports);

  /// Ends the step, for ports that meet the circuit.
  void conclude(const Ports &ports);

  /// The reading of the step that was last concluded. It stays in its place.
  const Reading<double> &reading() const { return last_reading; }

  /// The currents of the inductors and the voltages of the capacitors, scaled for
  /// solvers::TimeEquation::free_currents().
  std::vector<double> scaled_unknowns() const;

  std::vector<double> state() const override;
  solvers::Switching switching() const override { return last_switching; }
  std::optional<double> next_corner(double time) const override;
  bool can_ring() const override;

private:
  /// What the next step needs to know of an element.
  struct Past {
    double stored = 0;  ///< its charge or its flux
    double voltage = 0; ///< for a switch, that of its control
    double mark = 0;    ///< 1 for a closed switch, and for a diode its largest current so far
  };
  struct State {
    std::vector<Past> elements;
    int switchings = 0; ///< the steps in a row at whose ends a switch has changed
  };

  State unpack(std::span<const double> numbers) const;
  State state_of(const Solution &solution) const;
  Solution solution_for(const Ports &ports);
  void follow_switches_and_diodes();
  Solution with_final_sources(const Solution &solution, Ports ports) const;

  const Netlist &netlist;
  const solvers::TimeOptions &options;
  const std::vector<bool> is_integrated; ///< by element
  std::vector<double> corners;
  bool has_memory = false;

  State before, after;
  Moment moment;
  std::vector<Complex> final_sources; ///< by element, at the end of the step
  bool switches_within_step = false;
  Reading<double> last_reading;
  solvers::Switching last_switching;
};

} // namespace curlew::physics::circuits
