#include "level.h"
#include "perturbation.h"

#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::bddc {

Level::Level(MPI_Comm comm, std::span<const Subdomain> parts, Options settings)
    : subdomains(parts), options(std::move(settings)), interface(comm, subdomains),
      schur(interface, subdomains, options), neumann(schur, options.updatable),
      coarse(comm, options), dual(subdomains.size()), primal(subdomains.size())
{
  summary.interface_size = interface.global_size();
  set_up();
}

void Level::update(std::span<const int> changed)
{
  for (const int s : changed)
    neumann.matrix_changed(s);
  set_up();
}

void Level::set_up()
{
  const MPI_Comm comm = interface.comm();
  const Strategy strategy = choose_strategy(interface, subdomains, options);
  const bool deluxe = strategy.scaling == Scaling::deluxe;
  std::vector<Regions> regions;
  regions.reserve(subdomains.size());
  for (const Subdomain &subdomain : subdomains)
    regions.emplace_back(subdomain, strategy.objects, strategy.scaling, options);
  choose_basis(strategy, regions);
  const ByObject<double> weights = diagonal_weights(*change, regions);
  neumann.set_perturbation(strategy.perturbation ? neighbours_mass(interface, subdomains)
                                                 : ByObject<linalg::Triplet>());

  GlobalIndex new_constraints = 0;
  if (strategy.adaptive_threshold) {
    AdaptiveConstraints constraints(*change, strategy.suspect, deluxe);
    parallel::collectively(comm, [&] { neumann.examine(*change, weights, deluxe, constraints); });
    new_constraints = constraints.impose(*strategy.adaptive_threshold);
  }
  parallel::collectively(comm, [&] { neumann.factor(*change, deluxe); });
  assemble_coarse_problem();

  // Ranks with no coarse work go ahead with what the coarse problem did not have to wait for.
  averaging = Averaging(weights);
  const auto neighbours = deluxe ? neighbours_energies(*change, neumann.energies()) : Energies();
  parallel::collectively(comm, [&] {
    coarse.factor();
    if (deluxe)
      averaging.make_deluxe(*change, neumann.energies(), neighbours, options.updatable);
    for (int s = 0; s < schur.n_subdomains(); ++s)
      schur.substructure(s).prepare_interior(schur.workspace());
  });
  schur.workspace().plans.clear();

  for (int s = 0; s < schur.n_subdomains(); ++s) {
    dual[s].assign(linalg::padded(neumann.basis(s).n_dual), 0.0);
    primal[s].assign(linalg::padded(neumann.basis(s).n_primal()), 0.0);
  }
  summary = {strategy.objects,       strategy.scaling,
             strategy.perturbation,  strategy.adaptive_threshold,
             summary.interface_size, parallel::sum(comm, new_constraints),
             coarse.sizes()};
}

void Level::choose_basis(const Strategy &strategy, std::span<const Regions> regions)
{
  if (before_adaptation && strategy.objects == summary.objects) {
    change = before_adaptation;
    return;
  }
  change.emplace(interface, subdomains, regions);
  summary.objects = strategy.objects;
  // Relaxed objects follow the coefficients, and a coarse level's gradient the level below.
  const bool lasting = strategy.objects != Objects::relaxed &&
                       std::ranges::all_of(subdomains, [](const Subdomain &subdomain) {
                         return subdomain.gradient.empty();
                       });
  const bool keep = options.updatable && !parallel::any(interface.comm(), !lasting);
  before_adaptation = keep ? change : std::nullopt;
}

void Level::assemble_coarse_problem()
{
  std::vector<CoarseElement> elements = coarse_elements(*change, subdomains);
  for (int s = 0; s < std::ssize(elements); ++s)
    elements[s].matrix = neumann.coarse_matrix(s);
  coarse.assemble(elements);
}

void Level::precondition(const InterfaceVector &residual, InterfaceVector &correction)
{
  change->to_objects(residual, coefficients);
  for (int s = 0; s < schur.n_subdomains(); ++s) {
    averaging.distribute(*change, s, neumann.basis(s), coefficients, dual[s].data(),
                         primal[s].data());
    schur.substructure(s).coarse_basis().add_transposed_product(dual[s].data(), primal[s].data());
  }

  coarse.start_solve(primal);
  for (int s = 0; s < schur.n_subdomains(); ++s)
    schur.substructure(s).solve_neumann(dual[s].data(), schur.workspace());
  coarse.finish_solve(primal);

  std::ranges::fill(coefficients, 0.0);
  for (int s = 0; s < schur.n_subdomains(); ++s) {
    schur.substructure(s).coarse_basis().add_product(primal[s].data(), dual[s].data());
    averaging.collect(*change, s, neumann.basis(s), dual[s].data(), primal[s].data(), coefficients);
  }
  change->to_slots(coefficients, correction);
}

void Level::apply(SubdomainVectors &x)
{
  schur.condense(x, condensed);
  precondition(condensed, corrected);
  schur.recover(corrected, x);
}

Effort Level::effort() const
{
  Effort result{coarse.seconds(), 0, 2.0 * averaging.bytes(), neumann.factorizations()};
  for (int s = 0; s < schur.n_subdomains(); ++s) {
    result.setup_flops += schur.substructure(s).flops();
    result.bytes_per_iteration += schur.substructure(s).bytes_per_iteration();
  }
  return result;
}

} // namespace curlew::bddc
