#pragma once

#include "netlist.h"
#include "ports.h"

/// Solves a circuit together with the linearised field. Every rank does so by itself, and gets or
/// throws the same.
namespace curlew::physics::circuits {

/// The laws of the elements at one moment. The rate of a charge or a flux q is rate (q - past).
struct Moment {
  /// Starts at rest and without sources.
  explicit Moment(const Netlist &netlist);

  /// What an element has at that moment.
  struct Law {
    Complex source = 0;     ///< the value of a source, or the one that a storing element holds
    Complex past = 0;       ///< in C or Wb
    double junction = 0;    ///< the voltage at which a diode is linearised
    bool is_closed = false; ///< of a switch
    bool is_held = false;   ///< whether a capacitor or an inductor acts as a source
    bool is_open = false;   ///< whether the element is left out
  };

  Complex rate = 0; ///< 1 / step, or i omega, or zero at rest
  std::vector<Law> laws;
};

/// The solution of the network at one moment. Its numbers are real unless they are phasors.
struct Solution {
  std::vector<Complex> potentials; ///< by node
  std::vector<Complex> currents;   ///< by element
  std::vector<Complex> changes;    ///< of the ports' drives

  Complex voltage(const std::array<int, 2> &nodes) const
  {
    return potentials[nodes[0]] - potentials[nodes[1]];
  }
};

/// Solves for phasors, with each diode replaced by its tangent. Throws ConvergenceError.
Solution solve_small_signal(const Netlist &netlist, const Moment &moment, const Ports &ports);

/// Solves by Newton's method, which starts from the moment's junctions and leaves them at the
/// solution. The switches stay as they are. Throws ConvergenceError.
Solution solve_with_diodes(const Netlist &netlist, Moment &moment, const Ports &ports);

/// The same, but the switches follow their controls. If they find no state in which all do, the
/// result is empty.
std::optional<Solution> solve_with_switches(const Netlist &netlist, Moment &moment,
                                            const Ports &ports);

/// The charge or the flux of each element.
std::vector<double> stored_quantities(const Netlist &netlist, const Solution &solution);

/// Reads the currents and voltages from a solution. A coil that a key drives gets that key's exact
/// value from `sources`, which is by element.
Reading<Complex> read_meters(const Netlist &netlist, const Solution &solution, const Ports &ports,
                             const std::vector<Complex> &sources);

Reading<double> real_parts(const Reading<Complex> &reading);

} // namespace curlew::physics::circuits
