#include "physics/circuits/spice.h"
#include "physics/circuits/topology.h"
#include "target.h"

#include <algorithm>
#include <stdexcept>

void curlew::fuzz_target(std::string_view input)
{
  using namespace physics::circuits;

  // One file can be included, and it is the input itself.
  const auto read_file = [&](const std::string &path) {
    return path.ends_with("again.lib") ? std::optional(std::string(input)) : std::nullopt;
  };
  const Deck deck = read_deck(input, {"fuzzed.cir", 0, ""}, read_file);
  const std::vector<std::string> coils{"primary", "secondary"};
  const Netlist netlist = build_netlist(deck, coils, 0.1);
  check_topology(netlist);
  for (const Element &element : netlist.elements)
    if (std::ranges::max(element.nodes) >= netlist.n_nodes() ||
        !std::ranges::is_sorted(element.source.corners))
      throw std::logic_error("a netlist that was accepted has a broken element");
}
