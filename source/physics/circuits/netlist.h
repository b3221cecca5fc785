#pragma once

#include "diode.h"

#include <curlew/input/expression.h>

#include <array>
#include <complex>
#include <optional>
#include <string>
#include <vector>

/// The electric circuits that drive the coils. docs/models/circuits.md says what they mean.
namespace curlew::physics::circuits {

using Complex = std::complex<double>;

/// Bounds that keep a wrong file from exhausting the time or the memory.
inline constexpr std::size_t most_elements = 2000, most_corners = 100'000;

enum class Kind {
  resistor,
  inductor,
  capacitor,
  voltage_source,
  current_source,
  diode,
  controlled_switch,
  coil
};

/// What a source gives, in V or A.
struct Source {
  input::Expression value = input::Expression(); ///< in a harmonic problem, only the bias
  Complex phasor = 0;
  std::vector<double> corners = {}; ///< the times at which its slope jumps, ascending
};

/// A resistance that a voltage elsewhere changes. It closes above threshold + hysteresis, and opens
/// below threshold - hysteresis.
struct Switch {
  std::array<int, 2> controls{}; ///< the nodes between which that voltage lies
  double threshold = 0, hysteresis = 0;
  double closed_resistance = 1, open_resistance = 1e12;
  bool starts_closed = false;

  double level_to_leave(bool is_closed) const
  {
    return threshold + (is_closed ? -hysteresis : hysteresis);
  }
  bool is_closed_at(double control, bool was_closed) const
  {
    return was_closed ? control >= level_to_leave(true) : control > level_to_leave(false);
  }
};

/// An element between two nodes. Its voltage is that of the first node over the second, and its
/// current enters at the first.
struct Element {
  Kind kind = Kind::resistor;
  std::array<int, 2> nodes{};
  double value = 0;      ///< in ohms, henries or farads
  std::string name = {}; ///< in lower case; empty for one that the user has not named
  input::Location location = {};
  std::optional<double> initial = {}; ///< an inductor's current, or a capacitor's voltage
  int coil = -1; ///< the one that it is, or for the skin of whose strands it stands
  Source source = {};
  Diode diode = {};
  Switch control = {};

  bool is_source() const { return kind == Kind::voltage_source || kind == Kind::current_source; }
};

struct MutualInductance {
  std::array<int, 2> inductors{}; ///< elements
  double value = 0;               ///< H
};

/// Where a coil lies in the circuit.
struct Connection {
  int element = 0;
  std::array<int, 2> nodes{};     ///< around the coil and the skin of its strands
  std::optional<int> source = {}; ///< the element for its key Current or Voltage
};

struct Netlist {
  /// The names in lower case, as far as the user has given them. The first node is the ground.
  std::vector<std::string> nodes{""};
  std::vector<Element> elements = {};
  std::vector<MutualInductance> mutual_inductances = {};
  std::vector<Connection> connections = {}; ///< by coil

  int n_nodes() const { return static_cast<int>(nodes.size()); }
  int n_elements() const { return static_cast<int>(elements.size()); }
  int n_coils() const { return static_cast<int>(connections.size()); }

  int add_node(std::string name = {})
  {
    nodes.push_back(std::move(name));
    return n_nodes() - 1;
  }
  int add(Element element)
  {
    elements.push_back(std::move(element));
    return n_elements() - 1;
  }

  /// "v(node)" for each named node, and then "i(element)" for each named element.
  std::vector<std::string> result_names() const
  {
    std::vector<std::string> names;
    for (const std::string &node : nodes)
      if (!node.empty())
        names.push_back("v(" + node + ")");
    for (const Element &element : elements)
      if (!element.name.empty())
        names.push_back("i(" + element.name + ")");
    return names;
  }
};

/// What the meters show in a solved circuit. The numbers are real, or phasors.
template <typename Number>
struct Reading {
  std::vector<Number> currents = {}, voltages = {}; ///< by coil; a voltage without meaning is NaN
  std::vector<double> skin_losses = {};             ///< by coil, in W: those within its strands
  std::vector<Number> results = {};                 ///< parallel to Netlist::result_names()
};

} // namespace curlew::physics::circuits
