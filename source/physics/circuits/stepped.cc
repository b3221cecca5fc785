#include "stepped.h"
#include "topology.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::physics::circuits {

// An initial value is let go just after t = 0, which is a jump.
std::vector<solvers::Drive> drives_of(const Netlist &netlist)
{
  std::vector<solvers::Drive> all;
  for (const Element &element : netlist.elements)
    if (element.is_source())
      all.push_back({.formula = element.source.value,
                     .is_imposed = element.kind == Kind::current_source && element.name.empty()});
    else if (element.initial.value_or(0) != 0)
      all.push_back({input::Expression("t > 0 ? 1 : 0", {input::Variable::t}, element.location)});
  return all;
}

SteppedCircuit::SteppedCircuit(const Netlist &its_netlist, const solvers::TimeOptions &time)
    : netlist(its_netlist), options(time), is_integrated(integrated_sources(netlist)),
      moment(netlist), final_sources(netlist.elements.size())
{
  after.elements.resize(netlist.elements.size());
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    after.elements[e] = {.stored = element.value * element.initial.value_or(0),
                         .mark = element.control.starts_closed ? 1.0 : 0.0};
    has_memory = has_memory || (!element.is_source() && element.kind != Kind::coil);
    corners.insert(corners.end(), element.source.corners.begin(), element.source.corners.end());
  }
  for (const auto &[inductors, value] : netlist.mutual_inductances)
    for (const int k : {0, 1})
      after.elements[inductors[k]].stored +=
          value * netlist.elements[inductors[1 - k]].initial.value_or(0);
  std::ranges::sort(corners);
  before = after;
}

std::vector<double> SteppedCircuit::start_at_rest(std::span<const double> resistances)
{
  const SteadyState steady = solve_at_rest(netlist, resistances, true);
  moment = steady.moment;
  after = state_of(steady.solution);
  return steady.reading.currents;
}

std::optional<double> SteppedCircuit::next_corner(double time) const
{
  const auto next = std::ranges::upper_bound(corners, time);
  return next == corners.end() ? std::nullopt : std::optional(*next);
}

bool SteppedCircuit::can_ring() const
{
  return std::ranges::count(netlist.elements, Kind::capacitor, &Element::kind) > 0;
}

std::vector<double> SteppedCircuit::state() const
{
  if (!has_memory)
    return {};
  std::vector<double> numbers{static_cast<double>(after.switchings)};
  for (const auto &[stored, voltage, mark] : after.elements)
    numbers.insert(numbers.end(), {stored, voltage, mark});
  return numbers;
}

SteppedCircuit::State SteppedCircuit::unpack(std::span<const double> numbers) const
{
  if (numbers.empty())
    return after;
  if (numbers.size() != 1 + 3 * netlist.elements.size())
    throw InputError("the checkpoint is from a circuit with other elements.\nResume with its own "
                     "netlist, or start again with --overwrite.");
  State unpacked{{}, static_cast<int>(std::clamp(numbers[0], 0.0, 1e6))};
  unpacked.elements.reserve(netlist.elements.size());
  for (std::size_t k = 1; k < numbers.size(); k += 3)
    unpacked.elements.push_back({numbers[k], numbers[k + 1], numbers[k + 2]});
  return unpacked;
}

SteppedCircuit::State SteppedCircuit::state_of(const Solution &solution) const
{
  const std::vector<double> stored = stored_quantities(netlist, solution);
  State found{std::vector<Past>(stored.size())};
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    const bool is_switch = element.kind == Kind::controlled_switch;
    Past &past = found.elements[e];
    past = {stored[e],
            solution.voltage(is_switch ? element.control.controls : element.nodes).real(),
            moment.laws[e].is_closed ? 1.0 : 0.0};
    if (element.kind == Kind::diode)
      past.mark =
          std::max(before.elements[e].mark, std::abs(element.diode.current(past.voltage).value));
  }
  return found;
}

void SteppedCircuit::begin_step(const solvers::EulerStep &step)
{
  before = unpack(step.levels.front().lumped);
  moment.rate = 1 / step.size;
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const input::Expression &value = netlist.elements[e].source.value;
    final_sources[e] = fem::evaluate(value, input::Sign::any, Point{}, step.end_time);
    moment.laws[e] = {.source = is_integrated[e] ? step.drive(value) : final_sources[e],
                      .junction = before.elements[e].voltage,
                      .is_closed = before.elements[e].mark != 0};
  }
  for (const solvers::EulerStep::Level &level : step.levels) {
    const State earlier = unpack(level.lumped);
    for (int e = 0; e < netlist.n_elements(); ++e)
      moment.laws[e].past += level.weight * earlier.elements[e].stored;
  }
  // One switch may make another follow at once, and the controls of t = 0 are not known.
  switches_within_step =
      !options.adaptive || before.switchings > 0 || step.levels.front().time == 0;
}

std::vector<double> SteppedCircuit::own_drives() const
{
  std::vector<double> values;
  values.reserve(netlist.connections.size());
  for (const Connection &connection : netlist.connections)
    values.push_back(connection.source ? moment.laws[*connection.source].source.real() : 0);
  return values;
}

Solution SteppedCircuit::solution_for(const Ports &ports)
{
  const auto restore_switches = [&] {
    for (int e = 0; e < netlist.n_elements(); ++e)
      moment.laws[e].is_closed = before.elements[e].mark != 0;
  };
  restore_switches();
  if (switches_within_step) {
    if (std::optional<Solution> solution = solve_with_switches(netlist, moment, ports))
      return std::move(*solution);
    restore_switches();
  }
  return solve_with_diodes(netlist, moment, ports);
}

std::vector<Complex> SteppedCircuit::solve(const Ports &ports)
{
  return solution_for(ports).changes;
}

void SteppedCircuit::follow_switches_and_diodes()
{
  constexpr int most_switchings = 100;
  constexpr double notable_share = 1e-3; // of a diode's largest current
  last_switching = {.share = std::nullopt, .has_jump = before.switchings > 0};
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    const Past &was = before.elements[e];
    Past &is = after.elements[e];
    if (element.kind == Kind::diode) {
      const auto conducts = [&](double voltage) {
        return std::abs(element.diode.current(voltage).value) > notable_share * is.mark + 1e-9;
      };
      last_switching.has_kink |= conducts(was.voltage) != conducts(is.voltage);
    }
    if (element.kind != Kind::controlled_switch)
      continue;
    last_switching.has_jump |= is.mark != was.mark;
    const bool is_closed = is.mark != 0;
    if (element.control.is_closed_at(is.voltage, is_closed) == is_closed)
      continue;
    const double share =
        (element.control.level_to_leave(is_closed) - was.voltage) / (is.voltage - was.voltage);
    last_switching.share =
        std::min(last_switching.share.value_or(1), !switches_within_step && share >= 0 ? share : 1);
    is.mark = is_closed ? 0 : 1;
    after.switchings = before.switchings + 1;
    if (after.switchings > most_switchings && options.adaptive)
      refuse(element.location, "undoes its own control, and so changes in every step. Give its "
                               "model a hysteresis VH.");
  }
}

// A source that is integrated has a mean value in the step. The meters should show its value at
// the end, so the circuit is given that within a moment too short for any charge or flux to change.
Solution SteppedCircuit::with_final_sources(const Solution &solution, Ports ports) const
{
  constexpr double brevity = 1e-4; // of the step
  Moment sudden = moment;
  sudden.rate /= brevity;
  bool differs = false;
  for (int e = 0; e < netlist.n_elements(); ++e) {
    Moment::Law &law = sudden.laws[e];
    law.past = std::lerp(after.elements[e].stored, law.past.real(), brevity);
    if (!netlist.elements[e].name.empty())
      differs = std::exchange(law.source, final_sources[e]) != final_sources[e] || differs;
  }
  if (!differs)
    return solution;
  ports.advance(solution.changes);
  for (auto &column : ports.current_slopes)
    for (auto &[port, slope] : column)
      slope *= brevity;
  return solve_with_diodes(netlist, sudden, ports);
}

void SteppedCircuit::conclude(const Ports &ports)
{
  const Solution solution = solution_for(ports);
  after = state_of(solution);
  last_reading =
      real_parts(read_meters(netlist, with_final_sources(solution, ports), ports, final_sources));
  follow_switches_and_diodes();
}

// The root of twice an element's energy compares with the norm of a field. A capacitor counts far
// more, since one with next to no energy may still time a switch.
std::vector<double> SteppedCircuit::scaled_unknowns() const
{
  constexpr double weight_of_capacitors = 1e3;
  std::vector<double> scaled;
  for (int e = 0; e < netlist.n_elements(); ++e)
    if (const Element &element = netlist.elements[e];
        (element.kind == Kind::inductor || element.kind == Kind::capacitor) && element.value > 0 &&
        !element.name.empty())
      scaled.push_back((element.kind == Kind::capacitor ? weight_of_capacitors : 1) *
                       after.elements[e].stored / std::sqrt(element.value));
  return scaled;
}

} // namespace curlew::physics::circuits
