#include "network.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <utility>

// The unknowns are the potentials of the nodes, the currents of all elements, and the changes of
// the ports' drives. With a current for each element, Kirchhoff's rows hold no conductances, and so
// a small one is not lost in the round-off of a large one.
namespace curlew::physics::circuits {
namespace {

/// A capacitor has this rate in 1/s at rest, so that capacitors in series share their voltage.
constexpr double capacitor_leak = 1e-12;

/// voltage_factor V + current_factor I = constant
struct BranchLaw {
  Complex voltage_factor, current_factor, constant;
};

BranchLaw diode_law(const Diode &diode, const Moment::Law &law, Complex rate, bool is_small_signal)
{
  const Diode::Tangent current = diode.current(law.junction), charge = diode.charge(law.junction);
  const Complex slope = current.slope + rate * charge.slope;
  const Complex at_junction = current.value + rate * (charge.value - law.past);
  return {slope, -1, is_small_signal ? 0 : slope * law.junction - at_junction};
}

/// The law of one element. It leaves out mutual inductances, and what a change of the drives adds
/// to a coil's voltage.
BranchLaw branch_law(const Element &element, const Moment::Law &law, Complex rate,
                     const Ports &ports, bool is_small_signal)
{
  if (law.is_open)
    return {0, 1, 0};
  switch (element.kind) {
  case Kind::resistor:
    return {1, -element.value, 0};
  case Kind::inductor:
    return law.is_held ? BranchLaw{0, 1, law.source}
                       : BranchLaw{1, -rate * element.value, -rate * law.past};
  case Kind::capacitor:
    return law.is_held ? BranchLaw{1, 0, law.source}
                       : BranchLaw{(rate == 0.0 ? capacitor_leak : rate) * element.value, -1,
                                   rate * law.past};
  case Kind::voltage_source:
    return {1, 0, law.source};
  case Kind::current_source:
    return {0, 1, law.source};
  case Kind::diode:
    return diode_law(element.diode, law, rate, is_small_signal);
  case Kind::controlled_switch:
    return {1,
            law.is_closed ? -element.control.closed_resistance : -element.control.open_resistance,
            0};
  case Kind::coil:
    break;
  }
  const Complex voltage = ports.voltages[element.coil];
  return {1, 0, std::isnan(voltage.real()) ? 0 : voltage};
}

Solution solve_linearised(const Netlist &netlist, const Moment &moment, const Ports &ports,
                          bool is_small_signal)
{
  const int first_element = netlist.n_nodes(), first_port = first_element + netlist.n_elements();
  SparseLu::Columns matrix(first_port + ports.size());
  SparseLu::Vector right_side(matrix.size());
  const auto add = [&](int row, int column, Complex value) {
    if (row != 0 && column != 0)
      matrix[column][row] += value;
  };
  matrix[0][0] = 1; // the ground

  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    const BranchLaw law = branch_law(element, moment.laws[e], moment.rate, ports, is_small_signal);
    const int own = first_element + e;
    for (const int end : {0, 1}) {
      const double sign = end == 0 ? 1 : -1;
      add(element.nodes[end], own, sign);
      add(own, element.nodes[end], sign * law.voltage_factor);
    }
    add(own, own, law.current_factor);
    right_side[own] = law.constant;
  }
  for (const auto &[inductors, value] : netlist.mutual_inductances)
    for (const int k : {0, 1})
      add(first_element + inductors[k], first_element + inductors[1 - k], -moment.rate * value);

  for (int drive = 0; drive < ports.size(); ++drive) {
    right_side[first_port + drive] = -ports.currents[drive];
    if (drive < netlist.n_coils())
      add(first_port + drive, first_element + netlist.connections[drive].element, -1);
    for (const auto &[port, slope] : ports.current_slopes[drive])
      add(first_port + port, first_port + drive, slope);
    for (const auto &[port, slope] : ports.voltage_slopes[drive])
      if (port < netlist.n_coils() && !moment.laws[netlist.connections[port].element].is_open)
        add(first_element + netlist.connections[port].element, first_port + drive, -slope);
  }

  const SparseLu::Vector x = SparseLu(matrix).solve(right_side);
  return {{x.begin(), x.begin() + first_element},
          {x.begin() + first_element, x.begin() + first_port},
          {x.begin() + first_port, x.end()}};
}

/// Moves the junctions towards the solution, and tells whether the diodes already meet their laws.
/// All else is linear, and meets its own.
bool move_junctions(const Netlist &netlist, const Solution &solution, Moment &moment)
{
  double largest = 0;
  for (const Complex &current : solution.currents)
    largest = std::max(largest, std::abs(current.real()));
  const double rate = moment.rate.real();
  bool has_converged = true;
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    if (element.kind != Kind::diode)
      continue;
    Moment::Law &law = moment.laws[e];
    const Diode &diode = element.diode;
    const double voltage = solution.voltage(element.nodes).real(), step = voltage - law.junction;
    const auto misfit = [&](const Diode::Tangent &before, const Diode::Tangent &after) {
      return std::abs(after.value - before.value - step * before.slope) -
             1e-10 * std::abs(after.value);
    };
    const double error = misfit(diode.current(law.junction), diode.current(voltage)) +
                         rate * misfit(diode.charge(law.junction), diode.charge(voltage));
    has_converged = has_converged && error <= 1e-15 + 1e-13 * largest;
    law.junction = diode.limited(law.junction, voltage);
  }
  return has_converged;
}

} // namespace

Moment::Moment(const Netlist &netlist) : laws(netlist.elements.size())
{
  for (int e = 0; e < netlist.n_elements(); ++e)
    laws[e].is_closed = netlist.elements[e].control.starts_closed;
}

Solution solve_small_signal(const Netlist &netlist, const Moment &moment, const Ports &ports)
{
  return solve_linearised(netlist, moment, ports, true);
}

Solution solve_with_diodes(const Netlist &netlist, Moment &moment, const Ports &ports)
{
  constexpr int most_iterations = 500;
  for (int iteration = 0; iteration < most_iterations; ++iteration)
    if (Solution solution = solve_linearised(netlist, moment, ports, false);
        move_junctions(netlist, solution, moment))
      return solution;
  throw ConvergenceError("the circuit's diodes find no voltages that suit their currents.\nGive "
                         "their models a series resistance RS.");
}

std::optional<Solution> solve_with_switches(const Netlist &netlist, Moment &moment,
                                            const Ports &ports)
{
  constexpr int most_rounds = 50;
  for (int round = 0; round < most_rounds; ++round) {
    Solution solution = solve_with_diodes(netlist, moment, ports);
    bool has_changed = false;
    for (int e = 0; e < netlist.n_elements(); ++e)
      if (const Element &element = netlist.elements[e]; element.kind == Kind::controlled_switch) {
        const Switch &control = element.control;
        bool &is_closed = moment.laws[e].is_closed;
        const bool wanted =
            control.is_closed_at(solution.voltage(control.controls).real(), is_closed);
        has_changed = std::exchange(is_closed, wanted) != wanted || has_changed;
      }
    if (!has_changed)
      return solution;
  }
  return std::nullopt;
}

std::vector<double> stored_quantities(const Netlist &netlist, const Solution &solution)
{
  std::vector<double> stored(netlist.elements.size());
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    const double voltage = solution.voltage(element.nodes).real();
    if (element.kind == Kind::diode)
      stored[e] = element.diode.charge(voltage).value;
    else if (element.kind == Kind::capacitor)
      stored[e] = element.value * voltage;
    else if (element.kind == Kind::inductor)
      stored[e] = element.value * solution.currents[e].real();
  }
  for (const auto &[inductors, value] : netlist.mutual_inductances)
    for (const int k : {0, 1})
      stored[inductors[k]] += value * solution.currents[inductors[1 - k]].real();
  return stored;
}

Reading<Complex> read_meters(const Netlist &netlist, const Solution &solution, const Ports &ports,
                             const std::vector<Complex> &sources)
{
  Reading<Complex> reading{.skin_losses = std::vector<double>(netlist.connections.size())};
  for (int c = 0; c < netlist.n_coils(); ++c) {
    const auto &[element, nodes, source] = netlist.connections[c];
    reading.currents.push_back(solution.currents[element]);
    reading.voltages.push_back(std::isnan(ports.voltages[c].real())
                                   ? Complex(std::nan(""), std::nan(""))
                                   : solution.voltage(nodes));
    if (source)
      (netlist.elements[*source].kind == Kind::voltage_source ? reading.voltages
                                                              : reading.currents)[c] =
          sources[*source];
  }
  for (int node = 0; node < netlist.n_nodes(); ++node)
    if (!netlist.nodes[node].empty())
      reading.results.push_back(solution.potentials[node]);
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    if (!element.name.empty())
      reading.results.push_back(solution.currents[e]);
    if (element.kind == Kind::resistor && element.coil >= 0)
      reading.skin_losses[element.coil] += element.value * std::norm(solution.currents[e]);
  }
  return reading;
}

Reading<double> real_parts(const Reading<Complex> &reading)
{
  const auto real = [](const std::vector<Complex> &numbers) {
    std::vector<double> parts(numbers.size());
    std::ranges::transform(numbers, parts.begin(), [](Complex z) { return z.real(); });
    return parts;
  };
  return {real(reading.currents), real(reading.voltages), reading.skin_losses,
          real(reading.results)};
}

} // namespace curlew::physics::circuits
