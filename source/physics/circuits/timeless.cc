#include "timeless.h"
#include "topology.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::circuits {
namespace {

bool needs_bias(const Element &element)
{
  return element.kind == Kind::diode || element.kind == Kind::controlled_switch;
}

/// The coils with the skins of their strands, each between the ground and a current source.
Netlist coils_alone(const Netlist &netlist)
{
  Netlist alone{.nodes = {""}, .connections = netlist.connections};
  for (int c = 0; c < netlist.n_coils(); ++c) {
    Connection &connection = alone.connections[c];
    std::map<int, int> nodes{{connection.nodes[1], 0}};
    const auto renumbered = [&](int node) {
      return nodes.contains(node) ? nodes[node] : nodes[node] = alone.add_node();
    };
    const int entry = alone.add_node();
    for (Element element : netlist.elements)
      if (element.coil == c) {
        element.nodes = {element.nodes[0] == connection.nodes[0] ? entry
                                                                 : renumbered(element.nodes[0]),
                         renumbered(element.nodes[1])};
        const int place = alone.add(element);
        if (element.kind == Kind::coil)
          connection.element = place;
      }
    connection.nodes = {entry, 0};
    connection.source = alone.add({Kind::current_source, {0, entry}});
  }
  return alone;
}

} // namespace

SteadyState solve_at_rest(const Netlist &netlist, std::span<const double> resistances,
                          bool holds_initial_values)
{
  Moment moment(netlist);
  std::vector<double> sources(netlist.elements.size());
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    moment.laws[e].is_held = holds_initial_values && element.initial;
    sources[e] = moment.laws[e].is_held ? element.initial.value_or(0) : element.source.value({}, 0);
    if (!std::isfinite(sources[e]))
      refuse(element.location, fmt::format("is {} at t = 0, but must be finite.", sources[e]));
  }
  const std::vector<bool> is_open =
      open_idle_loops(netlist, resistances, sources, holds_initial_values);
  for (int e = 0; e < netlist.n_elements(); ++e) {
    moment.laws[e].source = sources[e];
    moment.laws[e].is_open = is_open[e];
  }

  Ports ports(resistances.size());
  for (int c = 0; c < ports.size(); ++c) {
    ports.current_slopes[c][c] = 1;
    ports.voltage_slopes[c][c] = resistances[c];
  }
  std::optional<Solution> solution = solve_with_switches(netlist, moment, ports);
  if (!solution)
    refuse(std::ranges::find(netlist.elements, Kind::controlled_switch, &Element::kind)->location,
           "or another switch undoes its own control, so that the circuit has no steady state. "
           "Solve it in time, from Time/Initial field = zero.");
  Reading<double> reading =
      real_parts(read_meters(netlist, *solution, ports, {sources.begin(), sources.end()}));
  return {std::move(moment), std::move(*solution), std::move(reading)};
}

PhasorCircuit::PhasorCircuit(const Netlist &its_netlist,
                             const std::function<std::vector<double>()> &resistances)
    : netlist(its_netlist), moment(netlist)
{
  if (std::ranges::any_of(netlist.elements, needs_bias))
    moment = solve_at_rest(netlist, resistances()).moment;
  for (int e = 0; e < netlist.n_elements(); ++e) {
    moment.laws[e].source = netlist.elements[e].source.phasor;
    moment.laws[e].is_open = false;
  }
}

Solution PhasorCircuit::solution_at(double omega, const Ports &ports) const
{
  Moment at_frequency = moment;
  at_frequency.rate = {0, omega};
  return solve_small_signal(netlist, at_frequency, ports);
}

std::vector<Complex> PhasorCircuit::solve(double omega, const Ports &ports) const
{
  return solution_at(omega, ports).changes;
}

Reading<Complex> PhasorCircuit::read(double omega, const Ports &ports) const
{
  std::vector<Complex> sources(moment.laws.size());
  std::ranges::transform(moment.laws, sources.begin(), &Moment::Law::source);
  Reading<Complex> reading = read_meters(netlist, solution_at(omega, ports), ports, sources);
  for (double &loss : reading.skin_losses)
    loss /= 2; // the mean over a period
  return reading;
}

Couplings PhasorCircuit::impedances(double omega, const Ports &ports) const
{
  const Netlist alone = coils_alone(netlist);
  Ports unfed(ports.size());
  unfed.current_slopes = ports.current_slopes;
  unfed.voltage_slopes = ports.voltage_slopes;
  Couplings matrix(alone.connections.size());
  for (const Connection &fed : alone.connections) {
    Moment one_ampere(alone);
    one_ampere.rate = {0, omega};
    one_ampere.laws[fed.source.value_or(0)].source = 1;
    const Solution solution = solve_small_signal(alone, one_ampere, unfed);
    for (int c = 0; c < alone.n_coils(); ++c)
      matrix[c].push_back(solution.voltage(alone.connections[c].nodes));
  }
  return matrix;
}

} // namespace curlew::physics::circuits
