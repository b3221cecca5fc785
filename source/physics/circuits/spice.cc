#include "models.h"
#include "source_shapes.h"
#include "spice.h"

#include <curlew/input/limits.h>
#include <curlew/input/text.h>
#include <curlew/linalg/dense.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::physics::circuits {
namespace {

/// One use of a block. The names within it are given as ngspice gives them.
struct Instance {
  Scope scope;
  std::string path = {};                 ///< such as "x1.x2."
  std::map<std::string, int> ports = {}; ///< the outer nodes, by their inner names
  int depth = 0;

  std::string element_name(const std::string &own) const
  {
    return path.empty() ? own : own.substr(0, 1) + "." + path + own;
  }
};

class NetlistBuilder {
public:
  NetlistBuilder(const Deck &its_deck, std::span<const std::string> coil_names,
                 std::optional<double> end)
      : deck(its_deck), coils(coil_names), end_time(end), top{Scope(deck.top)}
  {
  }

  Netlist build()
  {
    add_block(deck.top, top);
    require_passive_couplings();
    for (Element &element : netlist.elements)
      if (const auto [first, second] = element.nodes;
          element.kind == Kind::capacitor && !element.initial &&
          (initial_voltages.contains(first) || initial_voltages.contains(second)))
        element.initial = initial_voltage(first) - initial_voltage(second);
    return std::move(netlist);
  }

private:
  double initial_voltage(int node) const
  {
    return initial_voltages.contains(node) ? initial_voltages.at(node) : 0;
  }

  // Couplings and initial values come last, since they may name what follows them.
  void add_block(const Block &block, Instance &instance)
  {
    for (const bool is_last_pass : {false, true})
      for (const Card &card : block.elements) {
        const char letter = card.folded(0)[0];
        if ((letter == 'k' || letter == '.') != is_last_pass)
          continue;
        if (++n_cards > most_elements)
          refuse(card.location,
                 fmt::format("is beyond the limit of {} elements in a netlist.", most_elements));
        add_card(letter, card, instance);
      }
  }

  void add_card(char letter, const Card &card, Instance &instance)
  {
    if (letter == '.')
      return add_initial_values(card, instance);
    if (!elements.emplace(instance.element_name(card.folded(0)), -1).second)
      refuse(card.location, "has the name of an earlier element. Rename it.");
    switch (letter) {
    case 'r':
      return add_passive(Kind::resistor, card, instance);
    case 'l':
      return add_passive(Kind::inductor, card, instance);
    case 'c':
      return add_passive(Kind::capacitor, card, instance);
    case 'v':
      return add_source(Kind::voltage_source, card, instance);
    case 'i':
      return add_source(Kind::current_source, card, instance);
    case 'd':
      return add_diode(card, instance);
    case 's':
      return add_switch(card, instance);
    case 'k':
      return add_coupling(card, instance);
    case 'x':
      return add_coil_or_subcircuit(card, instance);
    default:
      refuse(card.location,
             "is not an element that Curlew knows. Those begin with R, L, K, C, V, I, D, S, or X "
             "for a coil.\nModel a transistor or a thyristor by a switch S and a diode D, and "
             "begin a remark with *.");
    }
  }

  int node(const Card &card, std::size_t place, const Instance &instance)
  {
    const std::string name = card.folded(place);
    if (place >= card.first_assignment())
      refuse(card.location, "ends too early. Give its nodes, and then its value.");
    if (name.size() + instance.path.size() > input::limits::name_length)
      refuse(card.location, "has a node whose name is too long. Shorten it.");
    if (name == "0" || name == "gnd")
      return 0;
    if (const auto port = instance.ports.find(name); port != instance.ports.end())
      return port->second;
    const auto [entry, is_new] = nodes.emplace(instance.path + name, netlist.n_nodes());
    return is_new ? netlist.add_node(entry->first) : entry->second;
  }

  Element element_of(Kind kind, const Card &card, const Instance &instance)
  {
    return {.kind = kind,
            .nodes = {node(card, 1, instance), node(card, 2, instance)},
            .name = instance.element_name(card.folded(0)),
            .location = card.location};
  }

  void add_named(Element element)
  {
    elements[element.name] = netlist.n_elements();
    netlist.add(std::move(element));
  }

  /// Puts a further element in front of one that is yet to be added.
  void add_in_series(Element &element, Kind kind, std::optional<double> value)
  {
    if (value.value_or(0) == 0)
      return;
    const int outer = std::exchange(element.nodes[0], netlist.add_node());
    netlist.add({kind, {outer, element.nodes[0]}, value.value_or(0), {}, element.location});
  }

  void add_in_parallel(const Element &element, Kind kind, std::optional<double> value)
  {
    if (value.value_or(0) != 0)
      netlist.add({kind, element.nodes, value.value_or(0), {}, element.location});
  }

  /// Adds the parasitic elements that LTspice writes on the line of an element.
  void add_parasitics(Element &element, Assignments &given)
  {
    using enum input::Sign;
    add_in_parallel(element, Kind::resistor, given.take("Rpar", non_negative));
    add_in_parallel(element, Kind::capacitor, given.take("Cpar", non_negative));
    add_in_series(element, Kind::resistor, given.take("Rser", non_negative));
    add_in_series(element, Kind::inductor, given.take("Lser", non_negative));
  }

  void add_passive(Kind kind, const Card &card, Instance &instance)
  {
    Element element = element_of(kind, card, instance);
    const bool is_assigned =
        card.first_assignment() == 3 && card.folded(3) == card.folded(0).substr(0, 1);
    const std::size_t place = is_assigned ? 5 : 3; // as in R1 a b R=10
    element.value = instance.scope.value(card, place);
    if (element.value < 0)
      refuse(card.location, "has a negative value, and would give energy. Make it positive.");
    Assignments given(card, place + 1, instance.scope);
    if (kind != Kind::resistor) {
      element.initial = given.take("IC");
      add_parasitics(element, given);
    }
    given.finish();
    add_named(std::move(element));
  }

  void add_source(Kind kind, const Card &card, Instance &instance)
  {
    Element element = element_of(kind, card, instance);
    Assignments given(card, card.first_assignment(3), instance.scope);
    element.source = read_source(card, instance.scope, given, end_time);
    if (n_corners += element.source.corners.size(); n_corners > 10 * most_corners)
      refuse(card.location, fmt::format("is beyond the limit of {} corners in all sources. Shorten "
                                        "the run.",
                                        10 * most_corners));
    if (kind == Kind::voltage_source)
      add_parasitics(element, given);
    given.finish();
    add_named(std::move(element));
  }

  void add_diode(const Card &card, Instance &instance)
  {
    Element element = element_of(Kind::diode, card, instance);
    const Card &model = instance.scope.model(card, 3, "D");
    constexpr double least_area = 1e-30;
    std::size_t place = 4;
    double area = instance.scope.is_value(card, place) && card.first_assignment() > place
                      ? instance.scope.value(card, place++)
                      : 1;
    Assignments given(card, place + (card.folded(place) == "off" ? 1 : 0), instance.scope);
    given.take("area", input::Sign::positive, area);
    area *= given.take("m", input::Sign::positive).value_or(1);
    given.finish();
    if (!(area >= least_area))
      refuse(card.location, "has an area that is not positive. Correct it.");
    const DiodeModel read = read_diode_model(model, instance.scope, area);
    element.diode = read.junction;
    add_in_series(element, Kind::resistor, read.series_resistance);
    add_named(std::move(element));
  }

  void add_switch(const Card &card, Instance &instance)
  {
    Element element = element_of(Kind::controlled_switch, card, instance);
    element.control = read_switch_model(instance.scope.model(card, 5, "SW"), instance.scope);
    element.control.controls = {node(card, 3, instance), node(card, 4, instance)};
    element.control.starts_closed = card.folded(6) == "on";
    const bool has_state = element.control.starts_closed || card.folded(6) == "off";
    Assignments(card, has_state ? 7 : 6, instance.scope).finish();
    add_named(std::move(element));
  }

  int inductor(const Card &card, std::size_t place, const Instance &instance) const
  {
    const auto found = elements.find(instance.element_name(card.folded(place)));
    if (found == elements.end() || found->second < 0 ||
        netlist.elements[found->second].kind != Kind::inductor)
      refuse(card.location, fmt::format("names {}, which is no inductor L. Name one; the field "
                                        "itself couples the coils and gives their currents.",
                                        input::cite(card.folded(place))));
    return found->second;
  }

  void add_coupling(const Card &card, Instance &instance)
  {
    constexpr std::size_t most_inductors = 30;
    const std::size_t last = card.words.size() - 1;
    if (last < 3 || last > most_inductors + 1)
      refuse(card.location,
             fmt::format("needs from 2 to {} inductors, and then their coupling.", most_inductors));
    const double factor = instance.scope.value(card, last);
    for (std::size_t i = 1; i < last; ++i)
      for (std::size_t j = 1; j < i; ++j) {
        const int a = inductor(card, i, instance), b = inductor(card, j, instance);
        if (a == b || !couplings.emplace(std::minmax(a, b), factor).second)
          refuse(card.location, "couples an inductor to itself, or a pair twice. Remove one.");
        netlist.mutual_inductances.push_back(
            {{a, b}, factor * std::sqrt(netlist.elements[a].value * netlist.elements[b].value)});
      }
    last_coupling = card.location;
  }

  /// The matrix of the factors, with ones on its diagonal, must have no negative eigenvalue.
  void require_passive_couplings() const
  {
    std::map<int, int> places;
    for (const auto &[pair, factor] : couplings)
      for (const int element : {pair.first, pair.second})
        places.emplace(element, places.size());
    const int n = static_cast<int>(places.size());
    linalg::Matrix matrix(n, n);
    for (int i = 0; i < n; ++i)
      matrix(i, i) = 1 + 1e-9;
    for (const auto &[pair, factor] : couplings)
      matrix(places[pair.first], places[pair.second]) =
          matrix(places[pair.second], places[pair.first]) = factor;
    if (n > 0 && !linalg::cholesky(matrix.view()))
      refuse(last_coupling, "completes couplings with which the inductors could store a negative "
                            "energy. Keep each within -1 and 1, and couple all pairs of a set.");
  }

  void add_initial_values(const Card &card, Instance &instance)
  {
    for (std::size_t place = 1; place < card.words.size(); place += 4) {
      const std::string meter = card.folded(place), name = card.folded(place + 1);
      if ((meter != "v" && meter != "i") || card.folded(place + 2) != "=")
        refuse(card.location, "must have the form .ic v(node)=value or .ic i(inductor)=value.");
      const double value = instance.scope.value(card, place + 3);
      if (meter == "i")
        netlist.elements[inductor(card, place + 1, instance)].initial = value;
      else if (const auto found = nodes.find(instance.path + name); found != nodes.end())
        initial_voltages[found->second] = value;
      else
        refuse(card.location, fmt::format("names the node {}, which no element has. Correct it.",
                                          input::cite(name)));
    }
  }

  void add_coil_or_subcircuit(const Card &card, Instance &instance)
  {
    const std::size_t assignments = card.first_assignment();
    const std::size_t last = assignments - (card.folded(assignments - 1) == "params:" ? 2 : 1);
    const std::string name = input::unquote(card.words[last]);
    const auto coil = std::ranges::find_if(
        coils, [&](const std::string &own) { return input::same_name(own, name); });
    if (coil == coils.end()) {
      const auto block = deck.subcircuits.find(input::fold(name));
      if (block == deck.subcircuits.end())
        refuse(card.location,
               fmt::format("names {}, which is neither a coil nor a .subckt. Write Xname first "
                           "second COIL, for a subsection Coils/COIL of the parameter file.{}",
                           input::cite(name), input::did_you_mean(name, coils)));
      return add_subcircuit(card, last, block->second, instance);
    }
    if (last != 3)
      refuse(card.location, "is a coil, and needs two nodes before the coil's name. Put a name "
                            "with spaces in quotes.");
    Element element = element_of(Kind::coil, card, instance);
    element.coil = static_cast<int>(coil - coils.begin());
    if (std::ranges::count(netlist.elements, element.coil, &Element::coil) > 0)
      refuse(card.location, fmt::format("is the coil {}, as an earlier element is. Keep one.",
                                        input::cite(*coil)));
    Assignments(card, 4, instance.scope).finish();
    add_named(std::move(element));
  }

  /// `last` is the place of the block's name on the card.
  void add_subcircuit(const Card &card, std::size_t last, const Block &block, Instance &outer)
  {
    const Card &heading = block.heading;
    const std::size_t end = heading.first_assignment(2);
    const std::size_t n_ports = end - (heading.folded(end - 1) == "params:" && end > 2 ? 3 : 2);
    if (last != n_ports + 1)
      refuse(card.location, fmt::format("needs the {} nodes of its .subckt.", n_ports));
    if (outer.depth >= input::limits::include_depth)
      refuse(card.location, "nests too many subcircuits. Look for one that holds itself.");
    Instance inner{
        Scope(block, &top.scope), outer.path + card.folded(0) + ".", {}, outer.depth + 1};
    for (std::size_t k = 0; k < n_ports; ++k)
      inner.ports[heading.folded(k + 2)] = node(card, k + 1, outer);
    Assignments given(card, card.first_assignment(), outer.scope);
    for (std::size_t place = card.first_assignment(); place < card.words.size(); place += 3)
      if (const std::string name = card.folded(place); block.parameters.contains(name))
        inner.scope.set(name, given.take(name).value_or(0));
    given.finish();
    add_block(block, inner);
  }

  const Deck &deck;
  std::span<const std::string> coils;
  std::optional<double> end_time;
  Instance top;

  Netlist netlist;
  std::map<std::string, int> nodes, elements; ///< by name
  std::map<int, double> initial_voltages;     ///< by node
  std::map<std::pair<int, int>, double> couplings;
  input::Location last_coupling;
  std::size_t n_cards = 0, n_corners = 0;
};

} // namespace

Netlist build_netlist(const Deck &deck, std::span<const std::string> coils,
                      std::optional<double> end_time)
{
  return NetlistBuilder(deck, coils, end_time).build();
}

} // namespace curlew::physics::circuits
