#pragma once

#include "network.h"

#include <functional>
#include <span>

/// Circuits at rest and in frequency. Nothing here communicates.
namespace curlew::physics::circuits {

/// What the sources of t = 0 keep up for ever.
struct SteadyState {
  Moment moment;
  Solution solution;
  Reading<double> reading;
};

/// `resistances` has that of each coil at DC, with its key Resistance. A run that starts from this
/// state `holds_initial_values` in it. Throws InputError if there is no such state.
SteadyState solve_at_rest(const Netlist &netlist, std::span<const double> resistances,
                          bool holds_initial_values = false);

class PhasorCircuit {
public:
  /// The netlist must outlive this. The resistances are those for solve_at_rest(), and are asked
  /// for only if diodes or switches need a bias. Throws InputError.
  PhasorCircuit(const Netlist &netlist, const std::function<std::vector<double>()> &resistances);

  /// The changes of the ports' drives that meet the circuit at omega rad/s.
  std::vector<Complex> solve(double omega, const Ports &ports) const;

  /// The ports must be those that meet the circuit.
  Reading<Complex> read(double omega, const Ports &ports) const;

  /// Column j holds the voltages for 1 A in coil j, while the others are open.
  Couplings impedances(double omega, const Ports &ports) const;

private:
  Solution solution_at(double omega, const Ports &ports) const;

  const Netlist &netlist;
  Moment moment;
};

} // namespace curlew::physics::circuits
