#include "connection.h"
#include "spice.h"
#include "topology.h"

#include <curlew/input/file.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <utility>

namespace curlew::physics::circuits {
namespace {

Deck deck_in_file(MPI_Comm comm, const NetlistFile &file)
{
  const auto read = [&](const std::string &path) {
    return input::read_file(comm, path, [&](std::string_view reason) {
      return fmt::format("{}: cannot read \"{}\": {}. Check the path, which starts from the "
                         "parameter file.",
                         file.location.describe(), path, reason);
    });
  };
  input::Location origin = file.location;
  origin.file = file.path;
  return read_deck(read(file.path), origin,
                   [&](const std::string &path) -> std::optional<std::string> {
                     try {
                       return read(path);
                     } catch (const InputError &) {
                       return std::nullopt;
                     }
                   });
}

void require_no_own_drive(const coils::Coil &coil, const Element &element)
{
  const auto refuse_key = [&](const input::Location &key) {
    refuse(key, fmt::format("drives a coil that is in the netlist too, as {} Remove the key, and "
                            "put the source into the netlist.",
                            element.location.describe() + "."));
  };
  if (coil.current || coil.voltage)
    refuse_key(coil.drive().location());
  if (!coil.waveform.path.empty())
    refuse_key(coil.waveform.location);
  if (coil.phase != 0)
    refuse_key(coil.phase_location);
}

} // namespace

Netlist read_netlist(MPI_Comm comm, const NetlistFile &file, std::span<coils::Coil> coils,
                     materials::Regime regime, double end_time, results::Log &log)
{
  if (file.path.empty())
    return {};
  const Deck deck = deck_in_file(comm, file);
  std::vector<std::string> names(coils.size());
  std::ranges::transform(coils, names.begin(), &coils::Coil::name);
  Netlist netlist = build_netlist(
      deck, names, regime == materials::Regime::transient ? std::optional(end_time) : std::nullopt);
  check_topology(netlist);

  int n_coils = 0;
  for (const Element &element : netlist.elements)
    if (element.kind == Kind::coil) {
      require_no_own_drive(coils[element.coil], element);
      coils[element.coil].is_in_netlist = true;
      ++n_coils;
    }
  log.info("Circuit: {} elements on {} nodes, with {} coil{}, under the title {}",
           netlist.n_elements(), netlist.n_nodes(), n_coils, n_coils == 1 ? "" : "s",
           input::cite(deck.title));
  if (!deck.ignored.empty())
    log.info("  ignored, as the parameter file chooses the analysis: {}",
             input::join(deck.ignored, "; "));
  if (n_coils == 0)
    log.warning(fmt::format("{} has no coil, and so does not act on the field.\nAdd a line Xname "
                            "first second COIL. The first line of the file is only its title.",
                            file.location.describe()));
  return netlist;
}

std::string included_bytes(MPI_Comm comm, const NetlistFile &file)
{
  return file.path.empty() ? "" : deck_in_file(comm, file).included_bytes;
}

void connect_coils(Netlist &netlist, std::span<const coils::Coil> coils, materials::Regime regime)
{
  netlist.connections.resize(coils.size());
  for (int c = 0; c < std::ssize(coils); ++c) {
    const coils::Coil &coil = coils[c];
    if (coil.is_in_netlist)
      continue;
    const int node = netlist.add_node();
    netlist.add({.kind = Kind::coil, .nodes = {node, 0}, .location = coil.location, .coil = c});
    Element source = coil.voltage ? Element{Kind::voltage_source, {node, 0}}
                                  : Element{Kind::current_source, {0, node}};
    source.location = coil.drive().location();
    if (regime == materials::Regime::harmonic)
      source.source.phasor = coils::drive_phasors(coils.subspan(c, 1)).front();
    else
      source.source.value = coil.drive();
    netlist.connections[c].source = netlist.add(std::move(source));
  }
  for (int e = 0; e < netlist.n_elements(); ++e)
    if (const Element &element = netlist.elements[e]; element.kind == Kind::coil) {
      netlist.connections[element.coil].element = e;
      netlist.connections[element.coil].nodes = element.nodes;
    }
}

// A round wire has the impedance R x I0(x) / (2 I1(x)), with x^2 = s mu sigma r^2. Beyond R, that
// is the continued fraction R / (8 / x^2 + 1 / (3 + 1 / (16 / x^2 + 1 / (5 + ...)))), which is a
// ladder of inductors and resistors.
void add_skin_of_strands(Netlist &netlist, int coil, double resistance, double diffusion_time)
{
  constexpr int n_rungs = 8;
  const int element = netlist.connections[coil].element, rail = netlist.add_node();
  int node = std::exchange(netlist.elements[element].nodes[0], rail);
  for (int rung = 1; rung <= n_rungs; ++rung) {
    const int next = rung == n_rungs ? rail : netlist.add_node();
    netlist.add({.kind = Kind::inductor,
                 .nodes = {node, rail},
                 .value = resistance * diffusion_time / (8 * rung),
                 .coil = coil});
    netlist.add({.kind = Kind::resistor,
                 .nodes = {node, next},
                 .value = resistance * (2 * rung + 1),
                 .coil = coil});
    node = next;
  }
}

} // namespace curlew::physics::circuits
