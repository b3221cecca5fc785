#include "interface/hash.h"
#include "level.h"
#include "local/perturbation.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <exception>
#include <utility>

namespace curlew::bddc {
namespace {

/// The condition numbers of the levels multiply, so that of each coarse one is brought down to
/// this. An exact solve would save hardly an iteration more.
constexpr double coarse_condition = 1.5;
constexpr int most_chebyshev_steps = 7;

/// This many steps find the largest eigenvalue to within the margin.
constexpr int lanczos_steps = 8;
constexpr double lanczos_margin = 1.1;

/// Ranks that are reserved for the coarse levels should get their work first.
DeluxeScaling::Timing deluxe_timing(const Options &options)
{
  return options.coarse_ranks == 0 ? DeluxeScaling::Timing::eager : DeluxeScaling::Timing::deferred;
}

} // namespace

Level::Level(MPI_Comm comm, std::span<const Subdomain> parts, Options settings)
    : subdomains(parts), options(std::move(settings)), interface(comm, subdomains),
      schur(interface, subdomains, options), neumann(schur, options.updatable),
      coarse(comm, options)
{
  summary.interface_size = interface.global_size();
  set_up();
}

void Level::update(std::span<const int> changed, Constraints constraints)
{
  for (const int s : changed)
    neumann.matrix_changed(s);
  std::optional<ChangeOfBasis> last = std::exchange(in_use, std::nullopt);
  if (last && constraints == Constraints::keep)
    return factor_again(changed, std::move(*last));
  last.reset();
  set_up();
}

void Level::factor_again(std::span<const int> changed, ChangeOfBasis change)
{
  const std::vector<GlobalIndex> changes = count_holders(interface, changed);
  if (options.floor) // it follows the coefficients
    neumann.pose_anew(perturbation(false));

  std::optional<DeluxeScaling> deluxe(std::in_place, change, averaging, deluxe_timing(options));
  for (int o = 0; o < std::ssize(change.objects()); ++o)
    if (changes[change.objects()[o].slot] == 0)
      deluxe->keep_weights(o);
  factor_subdomains(change, deluxe);
  factor_coarse_levels(deluxe, Constraints::keep);
  in_use = std::move(change);
}

void Level::set_up()
{
  const Strategy strategy = choose_strategy(interface, subdomains, options);
  std::vector<Regions> regions;
  regions.reserve(subdomains.size());
  for (const Subdomain &subdomain : subdomains)
    regions.emplace_back(subdomain, strategy.objects, strategy.scaling, options);
  ChangeOfBasis change = choose_basis(strategy, regions);
  const ByObject<double> weights = diagonal_weights(change, regions);
  neumann.pose_anew(perturbation(strategy.perturbation));
  const GlobalIndex new_constraints = adapt(change, strategy, weights);

  transformation = Transformation(change);
  averaging = Averaging(change, weights);
  std::optional<DeluxeScaling> deluxe;
  if (strategy.scaling == Scaling::deluxe)
    deluxe.emplace(change, averaging, deluxe_timing(options));
  factor_subdomains(change, deluxe);
  factor_coarse_levels(deluxe, Constraints::renew);
  if (options.updatable && deluxe && !strategy.perturbation)
    in_use = std::move(change);
  schur.workspace().plans.clear();

  summary = {.objects = strategy.objects,
             .scaling = strategy.scaling,
             .perturbation = strategy.perturbation,
             .adaptive_threshold = strategy.adaptive_threshold,
             .interface_size = summary.interface_size,
             .adaptive_constraints = new_constraints,
             .coarse_sizes = coarse.sizes()};
}

ChangeOfBasis Level::choose_basis(const Strategy &strategy, std::span<const Regions> regions)
{
  if (before_adaptation && strategy.objects == summary.objects)
    return *before_adaptation;
  ChangeOfBasis change(interface, subdomains, regions, strategy.short_edge);
  summary.objects = strategy.objects;
  // Relaxed objects follow the coefficients, and a coarse level's gradient the level below.
  const bool lasting = strategy.objects != Objects::relaxed &&
                       std::ranges::all_of(subdomains, [](const Subdomain &subdomain) {
                         return subdomain.gradient.empty();
                       });
  before_adaptation.reset();
  if (options.updatable && !parallel::any(interface.comm(), !lasting))
    before_adaptation = change;
  return change;
}

ByObject<linalg::Triplet> Level::perturbation(bool with_neighbours_mass) const
{
  ByObject<linalg::Triplet> entries(subdomains.size());
  if (with_neighbours_mass)
    entries = neighbours_mass(interface, subdomains);
  for (int s = 0; options.floor && s < std::ssize(subdomains); ++s) {
    const std::vector<double> floor = options.floor(subdomains[s]);
    const std::vector<int> &dofs = interface.boundary(s).dofs;
    for (int k = 0; k < std::ssize(dofs); ++k)
      entries[s].push_back({k, k, floor.at(dofs[k])});
  }
  return entries;
}

/// Returns the number of new constraints on all ranks.
GlobalIndex Level::adapt(ChangeOfBasis &change, const Strategy &strategy,
                         const ByObject<double> &weights)
{
  if (!strategy.adaptive_threshold)
    return 0;
  AdaptiveConstraints constraints(change, strategy.needs_eigenproblem,
                                  *strategy.adaptive_threshold);
  parallel::collectively(interface.comm(), [&] {
    neumann.examine(change, weights, strategy.scaling == Scaling::deluxe, constraints);
  });
  return parallel::sum<GlobalIndex>(interface.comm(), constraints.impose());
}

/// What a factorisation yields is passed on at once, so that the next one finds that memory free.
void Level::factor_subdomains(const ChangeOfBasis &change, std::optional<DeluxeScaling> &deluxe)
{
  std::vector<CoarseElement> elements = coarse_elements(change, subdomains);
  coarse.expect(elements, are_complex(interface.comm(), subdomains));
  dual = primal = SubdomainVectors(subdomains.size());
  parallel::collectively(interface.comm(), [&] {
    for (int s = 0; s < schur.n_subdomains(); ++s) {
      NeumannBlocks blocks = neumann.factor(change, s, deluxe.has_value(),
                                            deluxe ? deluxe->wanted(s) : std::vector<bool>());
      elements[s].matrix = std::move(blocks.coarse);
      coarse.add(s, std::exchange(elements[s], {}));
      if (deluxe)
        deluxe->add(s, std::move(blocks.energy), blocks.least_pivot);
      const linalg::PackedMatrix &basis = schur.substructure(s).coarse_basis().real();
      dual.real()[s].assign(basis.padded_rows(), 0.0);
      primal.real()[s].assign(basis.padded_columns(), 0.0);
    }
  });
  if (deluxe)
    deluxe->exchange();
}

void Level::factor_coarse_levels(std::optional<DeluxeScaling> &deluxe, Constraints constraints)
{
  coarse.assemble();
  std::exception_ptr coarse_error;
  try {
    coarse.factor(constraints);
  } catch (const Error &) { // all coarse ranks throw these; any other must not be kept waiting
    coarse_error = std::current_exception();
  }
  // Ranks with no coarse work go ahead with what the coarse problem did not have to wait for.
  parallel::collectively(interface.comm(), [&] {
    if (coarse_error)
      std::rethrow_exception(coarse_error);
    if (deluxe)
      deluxe->finish();
    for (int s = 0; s < schur.n_subdomains(); ++s)
      schur.substructure(s).prepare_interior(schur.workspace());
  });
}

void Level::precondition(const linalg::Split<InterfaceVector> &residual,
                         linalg::Split<InterfaceVector> &correction)
{
  const int parts = residual.n_parts();
  for (ComplexVectors *vectors : {&dual, &primal})
    if (vectors->n_parts() < parts)
      *vectors = {vectors->real(), vectors->real()};
    else
      vectors->set_parts(parts);
  coefficients.set_parts(parts);
  correction.set_parts(parts);
  const auto data_of = [](ComplexVectors &vectors, int s) {
    return vectors.map([=](SubdomainVectors &part) { return part[s].data(); });
  };

  // Also asks for the next one, which is about to be read.
  const auto coarse_basis = [&](int s) -> const auto &
  {
    if (s + 1 < schur.n_subdomains())
      schur.substructure(s + 1).coarse_basis().real().prefetch();
    return schur.substructure(s).coarse_basis();
  };

  for (int p = 0; p < parts; ++p)
    transformation.to_objects(residual[p], coefficients[p]);
  averaging.distribute(coefficients, dual, primal);
  for (int s = 0; s < schur.n_subdomains(); ++s)
    linalg::add_transposed_product(coarse_basis(s), data_of(dual, s), data_of(primal, s));

  coarse.start_solve(primal);
  for (int s = 0; s < schur.n_subdomains(); ++s)
    schur.substructure(s).solve_neumann(data_of(dual, s), schur.workspace());
  coarse.finish_solve(primal);

  for (int s = 0; s < schur.n_subdomains(); ++s)
    linalg::add_product(coarse_basis(s), data_of(primal, s), data_of(dual, s));
  averaging.collect(dual, primal, coefficients);
  for (int p = 0; p < parts; ++p)
    transformation.to_slots(coefficients[p], correction[p]);
}

linalg::System<InterfaceVector> Level::system()
{
  return {.multiply = [this](const auto &from, auto &to) { schur.multiply(from, to); },
          .precondition = [this](const auto &from, auto &to) { precondition(from, to); },
          .dot = [this](const auto &a, const auto &b) { return interface.dot(a, b); },
          .semidefinite = static_cast<bool>(options.floor)};
}

void Level::set_up_chebyshev()
{
  if (summary.interface_size == 0)
    return;
  // A load of the form S x keeps the estimate from dwelling on the softest materials.
  linalg::Split<InterfaceVector> noise, load;
  reset(noise, are_complex(interface.comm(), subdomains) ? 2 : 1, interface.size());
  for (int slot = 0; slot < interface.size(); ++slot)
    noise.real()[slot] = static_cast<double>(mix(0, interface.global_number(slot)) % 2001) - 1000;
  schur.multiply(noise, load);
  const linalg::Convergence probe = linalg::conjugate_gradients(
      system(), std::move(load), noise, 1,
      {.tolerance = 1e-8, .max_iterations = lanczos_steps, .energy_norm = true});
  chebyshev = linalg::Chebyshev(lanczos_margin * probe.max_eigenvalue, coarse_condition,
                                most_chebyshev_steps);
}

void Level::apply(ComplexVectors &x)
{
  schur.condense(x, condensed);
  chebyshev.solve(system(), condensed, corrected);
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
