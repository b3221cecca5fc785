#include "cut_modes.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::vector_potential {
namespace {

/// A power that has cancelled to this share of its terms is what the nodal solves have left.
constexpr double cancelled_power = 1e-10;

/// Restricts a flow to the pieces whose power has not cancelled.
coils::Flow where_power_is_left(coils::Flow flow, const coils::Conductor &conductor,
                                std::span<const double> left, std::span<const double> before)
{
  std::erase_if(flow.cells, [&](int cell) {
    const int piece = conductor.piece_of(cell);
    return piece < 0 || std::abs(left[piece]) <= cancelled_power * before[piece];
  });
  return flow;
}

/// The conductance of a port at DC. It is zero unless the port's eddy currents add to its current.
double conductance_of_port(const Discretisation &model, int port)
{
  if (port >= std::ssize(model.device.coils))
    return 1;
  const std::optional<double> resistance = model.sources.measures()[port].resistance;
  return model.sources.is_solid(port) && resistance ? 1 / *resistance : 0;
}

} // namespace

// The modes are made orthogonal by the method of Gram and Schmidt. Each piece is judged on its own
// scale, so that round-off in a good conductor cannot outweigh a poor one.
CutModes::CutModes(const Discretisation &discretisation, const coils::Conductor &conductor,
                   coils::ConductionProblem &conduction, coils::Conductivity conductivity)
    : model(discretisation), lagrange(conduction.space()), sigma(std::move(conductivity))
{
  const auto powers_of = [&](const coils::Flow &E) {
    return inner_products(lagrange, coils::times_conductivity(E, sigma), E, conductor);
  };
  for (const mesh::Cut &cut : model.sources.domain_cuts()) {
    Mode mode{conduction.driven_by(cut)};
    const coils::Flow driven = gradient(mode.potential);
    std::vector<double> before = powers_of(gradient(coils::potential_of(lagrange, cut)));
    linalg::add(before, 1, powers_of(driven));
    for (const Mode &earlier : modes)
      add(mode.potential, -coefficient_in(gradient(mode.potential), earlier), earlier.potential);
    const coils::Flow E = gradient(mode.potential);
    mode.field = where_power_is_left(E, conductor, powers_of(E), before);
    if (!parallel::any(model.comm(), !mode.field.cells.empty()))
      continue;
    find_reference(mode, conductor);
    modes.push_back(std::move(mode));
  }
}

// The densities of the solid ports are orthogonal under the resistivity. The reference is what the
// mode's current has beside them.
void CutModes::find_reference(Mode &mode, const coils::Conductor &conductor) const
{
  const auto whole =
      std::make_shared<const coils::Flow>(coils::times_conductivity(mode.field, sigma));
  const std::vector<double> before = inner_products(lagrange, *whole, mode.field, conductor);
  std::vector<double> left = before;
  mode.whole = model.sources.none();
  mode.whole.terms.push_back({1, whole});
  std::vector<coils::CurrentDensity::Term> terms = mode.whole.terms;
  mode.net_currents.resize(model.sources.n_ports());
  for (int port = 0; port < model.sources.n_ports(); ++port) {
    const double conductance = conductance_of_port(model, port);
    if (conductance == 0)
      continue;
    const auto [factor, flow] = model.sources.per_ampere(port).terms.front();
    const std::vector<double> works = inner_products(lagrange, *flow, mode.field, conductor);
    const double net = factor * std::accumulate(works.begin(), works.end(), 0.0);
    if (net == 0)
      continue;
    mode.net_currents[port] = net;
    terms.push_back({-conductance * net * factor, flow});
    linalg::add(left, terms.back().factor, works);
  }

  if (terms.size() > 1) {
    mode.even_load = coils::load(model.space, mode.whole);
    linalg::scale(mode.even_load, 1 / work(mode.whole, mode.field));
  }

  mode.reference = model.sources.none();
  for (const auto &[factor, flow] : terms)
    if (coils::Flow rest = where_power_is_left(*flow, conductor, left, before);
        parallel::any(model.comm(), !rest.cells.empty()))
      mode.reference.terms.push_back(
          {factor, std::make_shared<const coils::Flow>(std::move(rest))});
  mode.is_shared = terms.size() > 1 && !mode.reference.terms.empty();
  if (mode.reference.terms.empty())
    mode.reference = mode.whole;
}

double CutModes::work(const coils::CurrentDensity &J, const coils::Flow &E) const
{
  double sum = 0;
  for (const auto &[factor, flow] : J.terms)
    sum += factor * inner_product(lagrange, *flow, E);
  return sum;
}

// The conductivity may have changed with the temperature since the modes were found.
double CutModes::coefficient_in(const coils::Flow &E, const Mode &mode) const
{
  return work(mode.reference, E) / work(mode.reference, mode.field);
}

void CutModes::remove_from(coils::CurrentDensity &J, const coils::Flow &E) const
{
  for (const Mode &mode : modes)
    add(J, -coefficient_in(E, mode), mode.whole);
}

void CutModes::return_through_references(coils::CurrentDensity &J, const coils::Flow &E) const
{
  for (const Mode &mode : modes)
    add(J, -coefficient_in(E, mode), mode.reference);
}

void CutModes::remove_from(std::vector<double> &linkages, const coils::Flow &A) const
{
  for (const Mode &mode : modes)
    linalg::add(linkages, -coefficient_in(A, mode), mode.net_currents);
}

void CutModes::return_net_current(int port, bddc::SubdomainVectors &load) const
{
  for (const Mode &mode : modes)
    if (const double net = mode.net_currents[port]; net != 0)
      linalg::add(load, -net, mode.even_load);
}

void CutModes::return_net_current(coils::CurrentDensity &J) const
{
  for (const Mode &mode : modes)
    if (mode.is_shared)
      add(J, -work(J, mode.field) / work(mode.whole, mode.field), mode.whole);
}

std::vector<CutModes::Reference> CutModes::references() const
{
  std::vector<Reference> all;
  for (const Mode &mode : modes)
    if (mode.is_shared) {
      all.push_back({coils::load(model.space, mode.reference), mode.net_currents});
      linalg::scale(all.back().load, 1 / work(mode.reference, mode.field));
      linalg::add(all.back().load, -1, mode.even_load);
    }
  return all;
}

} // namespace curlew::physics::vector_potential
