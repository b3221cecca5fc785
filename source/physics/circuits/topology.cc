#include "topology.h"

#include <curlew/input/text.h>
#include <curlew/linalg/disjoint_sets.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::circuits {
namespace {

/// The sets of nodes that the elements join which pass the test.
template <typename Test>
linalg::DisjointSets nodes_joined_by(const Netlist &netlist, const Test &test)
{
  linalg::DisjointSets sets(netlist.n_nodes());
  for (const Element &element : netlist.elements)
    if (test(element))
      sets.join(element.nodes[0], element.nodes[1]);
  return sets;
}

bool joins_ends(linalg::DisjointSets &sets, const Element &element)
{
  return sets.lowest(element.nodes[0]) == sets.lowest(element.nodes[1]);
}

/// A number for each element. Those with different numbers share no node but the ground.
std::vector<int> islands_of(const Netlist &netlist)
{
  linalg::DisjointSets sets = nodes_joined_by(
      netlist, [](const Element &element) { return std::ranges::min(element.nodes) > 0; });
  std::vector<int> islands;
  islands.reserve(netlist.elements.size());
  for (const Element &element : netlist.elements)
    islands.push_back(sets.lowest(std::ranges::max(element.nodes)));
  return islands;
}

bool is_inductive(const Element &element)
{
  return element.kind == Kind::inductor || element.kind == Kind::coil;
}

} // namespace

void check_topology(const Netlist &netlist)
{
  linalg::DisjointSets rigid = nodes_joined_by(netlist, [](const Element &element) {
    return element.value == 0 && (element.kind == Kind::resistor || element.kind == Kind::inductor);
  });
  for (const Element &element : netlist.elements)
    if (element.kind == Kind::voltage_source) {
      if (joins_ends(rigid, element))
        refuse(element.location, "closes a loop of voltage sources, whose current is undecided. "
                                 "Remove it, or put a resistor into the loop.");
      rigid.join(element.nodes[0], element.nodes[1]);
    }

  linalg::DisjointSets paths = nodes_joined_by(netlist, [](const Element &element) {
    return element.kind != Kind::current_source &&
           (element.kind != Kind::capacitor || element.value > 0);
  });
  for (const Element &element : netlist.elements)
    if (element.kind == Kind::current_source && !joins_ends(paths, element))
      refuse(element.location, "drives a current that has no way back but through current "
                               "sources. Close its loop, or put a resistor across it.");
  for (const Element &element : netlist.elements)
    for (const std::array<int, 2> &pair : {element.nodes, element.control.controls})
      for (const int node : pair)
        if (paths.lowest(node) != 0 && !netlist.nodes[node].empty())
          refuse(element.location,
                 fmt::format("has the node {}, which floats: nothing leads from it to the ground."
                             "\nCheck its spelling. Give an isolated part the node 0 too, or join "
                             "it to that by a large resistor.",
                             input::cite(netlist.nodes[node])));
}

std::vector<bool> open_idle_loops(const Netlist &netlist, std::span<const double> resistances,
                                  std::span<const double> sources, bool holds_initial_values)
{
  const auto acts_as = [&](const Element &element) {
    if (!holds_initial_values || !element.initial)
      return element.kind;
    return element.kind == Kind::capacitor ? Kind::voltage_source : Kind::current_source;
  };
  const std::vector<int> islands = islands_of(netlist);
  std::vector<bool> is_fed(netlist.nodes.size()), is_open(islands.size());
  linalg::DisjointSets paths = nodes_joined_by(netlist, [&](const Element &element) {
    return acts_as(element) != Kind::current_source && acts_as(element) != Kind::capacitor;
  });
  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &element = netlist.elements[e];
    if (sources[e] == 0)
      continue;
    is_fed[islands[e]] = true;
    if (acts_as(element) == Kind::current_source && !joins_ends(paths, element))
      refuse(element.location, "charges a capacitor for ever, and so has no steady state. Put a "
                               "resistor across that.");
  }

  // The sources come last, so that a message names one.
  linalg::DisjointSets rigid(netlist.n_nodes());
  for (const Kind kind : {Kind::resistor, Kind::inductor, Kind::coil, Kind::voltage_source})
    for (int e = 0; e < netlist.n_elements(); ++e) {
      const Element &element = netlist.elements[e];
      if (acts_as(element) != kind || (kind == Kind::resistor && element.value > 0) ||
          (kind == Kind::coil && resistances[element.coil] > 0))
        continue;
      is_open[e] = joins_ends(rigid, element);
      if (is_open[e] && is_fed[islands[e]])
        refuse(element.location,
               fmt::format("lies {}, and so has no steady current. Give the coil a Resistance, or "
                           "its material a Conductivity{}.",
                           kind == Kind::voltage_source ? "across no resistance"
                                                        : "in a loop without resistance",
                           element.name.empty() ? "" : "; or put a resistor into the loop"));
      rigid.join(element.nodes[0], element.nodes[1]);
    }
  return is_open;
}

// A source whose value is differentiated, as by a capacitor across a voltage, must keep the values
// of the steps' ends.
std::vector<bool> integrated_sources(const Netlist &netlist)
{
  const std::vector<int> islands = islands_of(netlist);
  std::vector<bool> has_flux(netlist.nodes.size()), has_charge(has_flux), found(islands.size());
  for (int e = 0; e < netlist.n_elements(); ++e)
    if (is_inductive(netlist.elements[e]))
      has_flux[islands[e]] = true;
    else if (netlist.elements[e].kind == Kind::capacitor)
      has_charge[islands[e]] = true;

  for (int e = 0; e < netlist.n_elements(); ++e) {
    const Element &source = netlist.elements[e];
    const auto is_bridged_by = [&](const auto &test) {
      linalg::DisjointSets sets = nodes_joined_by(
          netlist, [&](const Element &other) { return &other != &source && test(other); });
      return joins_ends(sets, source);
    };
    if (source.kind == Kind::voltage_source)
      found[e] = has_flux[islands[e]] && is_bridged_by([](const Element &) { return true; }) &&
                 !is_bridged_by([](const Element &other) {
                   return other.kind == Kind::capacitor || other.kind == Kind::voltage_source;
                 });
    else if (source.kind == Kind::current_source)
      found[e] = has_charge[islands[e]] && is_bridged_by([](const Element &other) {
                   return !is_inductive(other) && other.kind != Kind::current_source;
                 });
  }
  return found;
}

// A current passes whole through each node that joins just two elements.
std::vector<Follower> followers_in_series(const Netlist &netlist,
                                          const std::function<bool(int coil)> &is_eligible)
{
  std::vector<std::vector<int>> elements_at(netlist.n_nodes());
  for (int e = 0; e < netlist.n_elements(); ++e)
    for (const int node : netlist.elements[e].nodes)
      elements_at[node].push_back(e);

  std::vector<Follower> followers;
  std::vector<bool> is_passed(netlist.n_elements());
  for (int leader = 0; leader < netlist.n_coils(); ++leader) {
    const int first = netlist.connections[leader].element;
    if (is_passed[first] || !is_eligible(leader))
      continue;
    is_passed[first] = true;
    for (const int end : {0, 1})
      for (int e = first, node = netlist.elements[e].nodes[end]; elements_at[node].size() == 2;) {
        e = elements_at[node][elements_at[node][0] == e ? 1 : 0];
        if (is_passed[e])
          break;
        is_passed[e] = true;
        const Element &element = netlist.elements[e];
        const int entry = element.nodes[0] == node ? 0 : 1;
        if (element.kind == Kind::coil && is_eligible(element.coil))
          followers.push_back({element.coil, leader, entry == end ? -1.0 : 1.0});
        node = element.nodes[1 - entry];
      }
  }
  return followers;
}

} // namespace curlew::physics::circuits
