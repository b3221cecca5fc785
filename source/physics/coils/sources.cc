#include "sources.h"
#include "turns.h"

#include <curlew/input/text.h>
#include <curlew/linalg/vectors.h>
#include <curlew/results/log.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

namespace curlew::physics::coils {
namespace {

/// A net current below this share of a coil's turns is only the error of the solves for its path.
constexpr double net_current_noise = 1e-8;

/// The greatest relative change of a coil's current. It lets currents cancel that were typed with
/// six digits.
constexpr double largest_coil_change = 1e-5;

/// The changes of an impressed density that are refused and warned of, as shares of its L2 norm in
/// a body. Facets take unequal parts from the sections of a wire and its return.
constexpr double largest_impressed_change = 0.03, notable_impressed_change = 0.005;

constexpr const char *ampere_law =
    "By Ampere's law no net current passes through a section whose rim is flux normal, with "
    "H x n = 0 all around.";

std::shared_ptr<const fem::Space> space_on_sources(const fem::Space &edge_space,
                                                   std::span<const Winding> windings,
                                                   std::span<const Medium> media)
{
  std::vector<bool> is_source;
  for (const Medium &medium : media)
    is_source.push_back(!medium.current_density.is_zero() || medium.has_eddy_currents);
  const mesh::Mesh &mesh = edge_space.mesh();
  std::vector<bool> support;
  support.reserve(mesh.materials.size());
  for (const int material : mesh.materials)
    support.push_back(is_source[material]);
  for (const Winding &winding : windings)
    for (const int cell : winding.per_ampere.flow->cells)
      support[cell] = true;
  return std::make_shared<const fem::Space>(mesh, fem::Basis::lagrange(edge_space.order()),
                                            mesh::EntitySets(), support);
}

/// With the gradients, these span the kernel of the curl.
std::vector<mesh::Cut> cuts_of_domain(const mesh::Mesh &mesh,
                                      std::span<const mesh::EntitySet> flux_parallel)
{
  std::vector<int> cells(mesh.n_cells());
  std::iota(cells.begin(), cells.end(), 0);
  return mesh::cohomology(mesh, cells, flux_parallel);
}

struct BodyChange {
  double fraction = 0; ///< of the L2 norm
  const Body *body = nullptr;
};

/// The body whose impressed density is changed the most.
BodyChange largest_change(const std::optional<Impressed> &impressed, const Balance &changes)
{
  BodyChange largest;
  if (!impressed)
    return largest;
  const std::vector<double> &factors = changes.cut_flows;
  for (const Body &body : impressed->bodies) {
    double square = 0;
    for (std::size_t cut = 0; cut < factors.size(); ++cut)
      square += factors[cut] * std::inner_product(factors.begin(), factors.end(),
                                                  body.conductances[cut].begin(), 0.0);
    if (square > std::pow(largest.fraction * body.norm, 2))
      largest = {std::sqrt(square) / body.norm, &body};
  }
  return largest;
}

} // namespace

Conductivity conductivity_of(const Coil &coil, std::span<const Medium> media)
{
  if (coil.joined.empty() && !coil.has_gap)
    return media[coil.material].conductivity;
  std::vector<int> members = coil.joined;
  members.push_back(coil.material);
  std::vector<Conductivity> laws(media.size());
  for (const int material : members)
    if (laws[material] = media[material].conductivity; !laws[material])
      return {};
  return [laws = std::move(laws)](const fem::CellValues &values, int q) {
    const Conductivity &law = laws[values.space().mesh().materials[values.cell()]];
    return law ? law(values, q) : materials::Conductivity();
  };
}

Sources::Sources(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                 std::span<const Coil> coils, std::span<const Medium> media,
                 const solvers::LinearOptions &solver)
    : given(coils.begin(), coils.end())
{
  assert(std::ssize(flux_parallel) == edge_space.mesh().n_cells());
  assert(media.size() == edge_space.mesh().material_names.size());
  for (const Coil &coil : coils) {
    windings.push_back(wind(edge_space, flux_parallel, coil, conductivity_of(coil, media), solver));
    coil_measures.push_back(windings.back().measures);
  }
  lagrange = space_on_sources(edge_space, windings, media);
  for (std::size_t coil = 0; coil < given.size(); ++coil)
    find_exchanges(coil, media, solver);
  list_ports();
  if (lagrange->n_dofs() == 0)
    return;

  cuts = cuts_of_domain(edge_space.mesh(), flux_parallel);
  for (const Medium &medium : media)
    densities.push_back(medium.current_density);
  if (!std::ranges::all_of(densities, &input::VectorExpression::is_zero))
    impressed = impress(edge_space, flux_parallel, densities, cuts, solver, 0);
  find_net_currents();
}

void Sources::find_exchanges(std::size_t coil, std::span<const Medium> media,
                             const solvers::LinearOptions &solver)
{
  const Coil &keys = given[coil];
  const Medium &medium = media[keys.material];
  if (!keys.has_solid_turns() || !medium.has_eddy_currents)
    return;
  Winding &winding = windings[coil];
  const Conductivity sigma = conductivity_of(keys, media);
  winding.exchanges =
      keys.is_stack ? exchanges_in_stack(*lagrange, keys, winding.per_ampere.flow, sigma,
                                         medium.normal, Across::voltage, solver)
                    : exchanges_between_pieces(*lagrange, keys, winding.per_ampere.flow, sigma);
}

void Sources::list_ports()
{
  ports.resize(windings.size());
  std::ranges::transform(windings, ports.begin(), &Winding::per_ampere);
  for (const Winding &winding : windings)
    ports.insert(ports.end(), winding.exchanges.begin(), winding.exchanges.end());
}

bool Sources::is_solid(int port) const
{
  return port >= std::ssize(given) || (given[port].type == Type::solid && !given[port].has_gap);
}

void Sources::set_time(double time, const fem::Space &edge_space,
                       std::span<const mesh::EntitySet> flux_parallel,
                       const solvers::LinearOptions &solver)
{
  const auto varies = [](const auto &density) { return density.depends_on(input::Variable::t); };
  if (std::ranges::none_of(densities, varies))
    return;
  impressed = impress(edge_space, flux_parallel, densities, cuts, solver, time);
  find_net_currents();
}

void Sources::renew(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                    std::span<const Medium> media, const solvers::LinearOptions &solver)
{
  for (std::size_t coil = 0; coil < given.size(); ++coil) {
    const auto varies = [&](int material) { return media[material].varies; };
    if (!varies(given[coil].material) && std::ranges::none_of(given[coil].joined, varies))
      continue;
    const Conductivity sigma = conductivity_of(given[coil], media);
    Winding &winding = windings[coil];
    if (given[coil].type == Type::solid) {
      winding = wind(edge_space, flux_parallel, given[coil], sigma, solver);
      find_exchanges(coil, media, solver);
    } else {
      double power = 0;
      for_each_cell(*lagrange, *winding.per_ampere.flow, [&](const auto &values, auto J) {
        for (int q = 0; q < values.n_points(); ++q)
          power += values.JxW(q) * sigma(values, q).loss_density(J[q]);
      });
      winding.measures.resistance =
          std::pow(winding.per_ampere.factor, 2) * parallel::sum(edge_space.comm(), power);
    }
    coil_measures[coil] = winding.measures;
  }
  list_ports();
}

void Sources::find_net_currents()
{
  net = {};
  net.coils.resize(windings.size());
  for (std::size_t cut = 0; cut < cuts.size(); ++cut) {
    const Flow field = gradient(potential_of(*lagrange, cuts[cut]));
    for (std::size_t coil = 0; coil < windings.size(); ++coil) {
      const auto &[factor, flow] = windings[coil].per_ampere;
      const double current = factor * inner_product(*lagrange, *flow, field);
      net.coils[coil].push_back(std::abs(current) > net_current_noise * given[coil].turns ? current
                                                                                          : 0);
    }
    net.impressed.push_back(impressed ? inner_product(*lagrange, *impressed->flow, field) : 0);
    if (impressed) {
      net.cut_flows.emplace_back(cuts.size());
      for (const Body &body : impressed->bodies)
        linalg::add(net.cut_flows.back(), 1, body.conductances[cut]);
      net.cut_flow_noise += 1e-10 * inner_product(*lagrange, field, field);
    }
  }
}

double Sources::flux_linkage(int coil, const fem::VectorFunction &applied) const
{
  return coils::flux_linkage(*lagrange, windings[coil], applied);
}

CurrentDensity Sources::balanced_coils(const Balance &changes,
                                       std::span<const double> currents) const
{
  assert(currents.size() == windings.size());
  require_small(changes, currents);

  CurrentDensity density{lagrange, {}};
  for (std::size_t coil = 0; coil < windings.size(); ++coil) {
    density.terms.push_back(windings[coil].per_ampere);
    density.terms.back().factor *= currents[coil] * (1 + changes.coil_changes[coil]);
  }
  return density;
}

CurrentDensity Sources::coil_density(std::span<const double> currents) const
{
  const NetCurrents alone{
      .coils = net.coils, .impressed = NetCurrents::ByCut(cuts.size()), .cut_flows = {}};
  return balanced_coils(balance(alone, currents), currents);
}

CurrentDensity Sources::total(std::span<const double> currents) const
{
  const Balance changes = balance(net, currents);
  CurrentDensity density = balanced_coils(changes, currents);
  if (impressed) {
    density.terms.push_back({1, impressed->flow});
    for (std::size_t cut = 0; cut < changes.cut_flows.size(); ++cut)
      if (changes.cut_flows[cut] != 0)
        density.terms.push_back({changes.cut_flows[cut], impressed->cut_flows[cut]});
  }
  return density;
}

void Sources::require_small(const Balance &changes, std::span<const double> currents) const
{
  const BodyChange change = largest_change(impressed, changes);
  const bool impressed_fails = change.fraction > largest_impressed_change;
  std::vector<const input::Location *> culprits;
  for (std::size_t coil = 0; coil < given.size(); ++coil)
    if (std::abs(changes.coil_changes[coil]) > largest_coil_change ||
        (impressed_fails && currents[coil] != 0 && !has_return_path(static_cast<int>(coil))))
      culprits.push_back(&given[coil].location);
  if (impressed_fails)
    culprits.push_back(&change.body->location);
  if (culprits.empty())
    return;

  std::string others;
  for (std::size_t i = 1; i < culprits.size(); ++i)
    others += (i == 1 ? ", with " : " and ") + culprits[i]->key;
  refuse(*culprits[0],
         fmt::format("drives a net current of {:.4g} A{} that has no way back. {}\nAdd a return "
                     "conductor with the opposite current, or make a surface flux parallel that "
                     "lets the current return along it.",
                     changes.net_current, others.empty() ? "" : others + ",", ampere_law));
}

CurrentDensity Sources::per_ampere(int port) const
{
  return {lagrange, {ports[port]}};
}

bool Sources::has_return_path(int coil) const
{
  return std::ranges::all_of(net.coils[coil], [](double current) { return current == 0; });
}

void Sources::require_return_path(int coil, std::string_view way_out) const
{
  if (!has_return_path(coil))
    refuse(given[coil].location,
           fmt::format("cannot carry a current alone, and so has no inductance of its own. {}\n"
                       "Make a surface flux parallel that lets its current return, or {}.",
                       ampere_law, way_out));
}

std::vector<std::string> Sources::describe() const
{
  std::vector<std::string> lines;
  lines.reserve(windings.size() + 1);
  for (const Winding &winding : windings)
    lines.push_back(winding.description);
  lines = abridged(std::move(lines));
  if (windings.size() > most_coils_in_log) {
    double turns = 0, length = 0, resistance = 0;
    for (std::size_t coil = 0; coil < given.size(); ++coil) {
      turns += given[coil].turns;
      length += given[coil].turns * coil_measures[coil].length;
      resistance += coil_measures[coil].resistance.value_or(0);
    }
    lines.push_back(
        fmt::format("All {} coils together: {:g} turns, {:.4g} m of conductor, {:.4g} ohm",
                    given.size(), turns, length, resistance));
  }
  if (impressed)
    lines.push_back(fmt::format(
        "Impressed current density: a gradient part of at most {:.2f}% is left out",
        100 * std::ranges::max(impressed->bodies, {}, &Body::gradient_part).gradient_part));
  return lines;
}

std::vector<std::string> Sources::warnings(std::span<const double> currents) const
{
  if (!impressed)
    return {};
  std::vector<std::string> all = impressed->warnings;
  const Balance changes = balance(net, currents);
  if (const auto [fraction, body] = largest_change(impressed, changes);
      fraction > notable_impressed_change)
    all.push_back(fmt::format("{} is changed by {}, to cancel a net current of {:.3g} A inside "
                              "a flux normal boundary. Check that the currents sum to zero, and "
                              "refine or curve the cells along round sections.",
                              body->location.describe(), results::per_cent(fraction),
                              changes.net_current));
  return all;
}

} // namespace curlew::physics::coils
