#pragma once

#include "network.h"

#include <functional>
#include <span>

/// Circuits at rest and in frequency. Nothing here communicates.
namespace curlew::physics::circuits {

/// The state that the circuit reaches if its sources keep their values of t = 0 for ever.
struct SteadyState {
  Moment moment;
  Solution solution;
  Reading<double> reading;
};

/// `resistances` has that of each coil at DC, including its key Resistance. With
/// `holds_initial_values`, capacitors and inductors keep their given initial values, as a transient
/// run that starts from this state needs. Throws InputError if there is no such state.
SteadyState solve_at_rest(const Netlist &netlist, std::span<const double> resistances,
                          bool holds_initial_values = false);

/// A circuit under sine waves, whose diodes and switches are linearised at their operating point.
class PhasorCircuit {
public:
  /// The netlist must outlive this. The resistances are those for solve_at_rest(), and are asked
  /// for only if diodes or switches need a bias. Throws InputError.
  PhasorCircuit(const Netlist &netlist, const std::function<std::vector<double>()> &resistances);

  /// The changes of the ports' drives that meet the circuit at omega rad/s.
  std::vector<Complex> solve(double omega, const Ports &ports) const;

  /// Reads the meters. The ports must already meet the circuit.
  Reading<Complex> read(double omega, const Ports &ports) const;

  /// Column j holds the voltages for 1 A in coil j, while the others are open.
  Couplings impedances(double omega, const Ports &ports) const;

private:
  Solution solution_at(double omega, const Ports &ports) const;

  const Netlist &netlist;
  Moment moment;
};

} // namespace curlew::physics::circuits
