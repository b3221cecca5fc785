#include "source_fields.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::magnetic_field::h_phi {

SourceFields::SourceFields(const Domain &domain) : model(domain)
{
  const driver::Context &context = model.context;
  std::vector<coils::Coil> windings;
  for (int c = 0; c < std::ssize(model.device.coils); ++c)
    if (model.is_wound(model.device.coils[c])) {
      wound_coils.push_back(c);
      windings.push_back(model.device.coils[c]);
    }
  if (windings.empty() && !model.device.has_impressed_current())
    return;

  const auto scope = context.timings.measure(results::Phase::sources);
  model.warn_of_missed_currents(model.space);
  sources.emplace(model.space, model.flux_parallel, windings, model.media_for_sources(false),
                  context.settings.solver);
  for (const std::string &line : sources->describe())
    context.log.info("{}", line);
  for (int k = 0; k < std::ssize(windings); ++k)
    if (windings[k].has_free_current() && model.device.regime != device::Regime::steady)
      sources->require_return_path(k, "give it a Current");
}

std::vector<bool> SourceFields::cells() const
{
  std::vector<bool> marks = model.cells_where([&](int m) { return model.is_winding(m); });
  for (const int coil : wound_coils)
    for (const coils::CurrentDensity density = per_ampere(coil);
         const int cell : density.terms.front().flow->cells)
      marks[cell] = true;
  return marks;
}

int SourceFields::place_of(int coil) const
{
  assert(std::ranges::binary_search(wound_coils, coil));
  return static_cast<int>(std::ranges::lower_bound(wound_coils, coil) - wound_coils.begin());
}

double SourceFields::resistance_at_rest(int coil) const
{
  const coils::Coil &keys = model.device.coils[coil];
  const auto superconducts = [&](int material) { return model.laws.is_superconductor(material); };
  if (superconducts(keys.material) || std::ranges::any_of(keys.joined, superconducts))
    return 0;
  if (model.is_wound(keys))
    return resistance(coil);
  return coils::wind(model.space, model.flux_parallel, keys,
                     conductivity_of(keys, model.media_for_sources(false)),
                     model.context.settings.solver)
      .measures.resistance.value_or(0);
}

coils::CurrentDensity SourceFields::density(std::span<const double> currents,
                                            bool with_impressed) const
{
  if (!sources)
    return {};
  std::vector<double> own;
  for (const int c : wound_coils)
    own.push_back(currents[c]);
  return with_impressed ? sources->total(own) : sources->coil_density(own);
}

void SourceFields::require_way_back(std::span<const double> drives) const
{
  std::vector<double> currents;
  for (const int c : wound_coils)
    currents.push_back(model.device.coils[c].has_free_current() ? 0 : drives[c]);
  try {
    if (sources)
      sources->coil_density(currents);
  } catch (const InputError &error) {
    throw InputError(error.what() + std::string(" Under Formulation = h-phi, the return conductor "
                                                "of a stranded coil must be stranded too."));
  }
}

/// A basis of the currents that have no net current through any section of the domain.
std::vector<std::vector<double>> SourceFields::balanced_currents() const
{
  constexpr double cancellation = 1e-7; // A net current below this share of its terms is zero.
  std::vector<std::vector<double>> basis;
  for (std::size_t k = 0; k < wound_coils.size(); ++k)
    basis.emplace_back(wound_coils.size())[k] = 1;
  for (std::size_t cut = 0; !basis.empty() && cut < sources->domain_cuts().size(); ++cut) {
    const auto net = [&](const std::vector<double> &currents) {
      double sum = 0, size = 0;
      for (int k = 0; k < std::ssize(currents); ++k) {
        sum += currents[k] * sources->net_currents(k)[cut];
        size += std::abs(currents[k] * sources->net_currents(k)[cut]);
      }
      return std::abs(sum) > cancellation * size ? sum : 0;
    };
    const auto largest = std::ranges::max_element(
        basis, {}, [&](const auto &currents) { return std::abs(net(currents)); });
    if (net(*largest) == 0)
      continue;
    const std::vector<double> way_back = *largest;
    basis.erase(largest);
    for (std::vector<double> &currents : basis)
      linalg::add(currents, -net(currents) / net(way_back), way_back);
  }
  return basis;
}

bddc::SubdomainVectors SourceFields::fit(const bddc::SubdomainVectors &load)
{
  if (!fitting)
    fitting.emplace(model.space, cells(), model.context.settings.solver);
  return fitting->solve(load);
}

std::vector<fem::SparseField> SourceFields::winding_fields()
{
  const auto scope = model.context.timings.measure(results::Phase::sources);
  std::vector<fem::SparseField> fields;
  for (const std::vector<double> &currents : balanced_currents())
    fields.push_back(fem::sparse(
        fit(coils::load(model.space, sources->coil_density(currents), coils::Against::curls))));
  fitting.reset();
  return fields;
}

void SourceFields::add_impressed(fem::Field &H, double time)
{
  if (!model.device.has_impressed_current())
    return;
  const auto scope = model.context.timings.measure(results::Phase::sources);
  if (model.device.regime == device::Regime::transient)
    sources->set_time(time, model.space, model.flux_parallel, model.context.settings.solver);
  const std::vector<double> no_currents(wound_coils.size());
  coils::CurrentDensity alone;
  try {
    alone = sources->total(no_currents);
  } catch (const InputError &error) {
    throw InputError(error.what() + std::string(" Under Formulation = h-phi, a coil cannot return "
                                                "a Current density."));
  }
  impressed.add_to(H, model.comm(), coils::load(model.space, alone, coils::Against::curls),
                   [&](const bddc::SubdomainVectors &load) {
                     return fem::Field{fit(load), linalg::zeros_like(H.fixed)};
                   });
  if (!impressed.has_many_shapes())
    fitting.reset();
  if (!has_warned)
    for (const std::string &warning : sources->warnings(no_currents)) {
      model.context.log.warning(warning);
      has_warned = true;
    }
}

} // namespace curlew::physics::magnetic_field::h_phi
