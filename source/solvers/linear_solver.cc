#include "amesos.h"
#include "direct_solver.h"
#include "near_field.h"

#include <curlew/bddc/interface.h>
#include <curlew/bddc/regions.h>
#include <curlew/linalg/conjugate_gradients.h>
#include <curlew/linalg/gmres.h>
#include <curlew/linalg/iterative_refinement.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/report.h>
#include <curlew/solvers/linear_solver.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <utility>

namespace curlew::solvers {
namespace {

using bddc::ComplexVectors;
using bddc::SubdomainVectors;

using Action = std::function<void(const ComplexVectors &x, ComplexVectors &y)>;

/// A system on all unknowns, for a product that is additive. Its loads must be concentrated, as its
/// products are. One dot product then gives both the norm of a residual and its work on a field.
linalg::System<SubdomainVectors> concentrated_system(const bddc::Interface &interface,
                                                     Action multiply, Action precondition)
{
  return {.multiply =
              [&interface, additive = std::move(multiply)](const ComplexVectors &x,
                                                           ComplexVectors &product) {
                additive(x, product);
                interface.concentrate(product);
              },
          .precondition = std::move(precondition),
          .dot =
              [comm = interface.comm()](const SubdomainVectors &a, const SubdomainVectors &b) {
                return linalg::dot(comm, a, b);
              }};
}

/// Conjugate gradients around the factors of a nearby matrix. Plain refinement would stall on the
/// few fields that the floor hides, such as the flux in a closed core of iron.
linalg::Convergence solve_around(DirectSolver &factors, const bddc::Interface &interface,
                                 const bddc::Operator &matrix, ComplexVectors load,
                                 ComplexVectors &solution, const linalg::Stopping &stopping)
{
  const auto multiply = [&](const ComplexVectors &x, ComplexVectors &product) {
    matrix.multiply(x, product);
  };
  const auto precondition = [&](const ComplexVectors &residual, ComplexVectors &correction) {
    factors.solve(residual, correction, {.max_iterations = 1});
  };
  linalg::System<SubdomainVectors> system = concentrated_system(interface, multiply, precondition);
  system.semidefinite = true;
  interface.concentrate(load);
  const double load_norm = linalg::norm(load, system.dot);
  if (load_norm == 0 || stopping.energy_norm)
    return linalg::conjugate_gradients(system, std::move(load), solution, load_norm, stopping);

  const auto solve = [&](ComplexVectors &x, const linalg::Stopping &until) {
    return linalg::conjugate_gradients(system, std::exchange(x, {}), x, load_norm, until);
  };
  const auto residual = [&](const ComplexVectors &x, ComplexVectors &rest) {
    system.multiply(x, rest);
    linalg::scale_and_add(rest, -1, load);
    return linalg::norm(rest, system.dot) / load_norm;
  };
  return linalg::iterative_refinement<SubdomainVectors>({.solve = solve, .residual = residual},
                                                        load, solution, stopping);
}

/// The diagonal scalings, the regions and the perturbation need a floor in the cells' beta too.
bool reads_beta(const bddc::Options &options)
{
  return has_diagonal_scaling(options) || options.objects == bddc::Objects::relaxed ||
         needs_mass(options);
}

/// Chooses where the floor goes if one is needed. A real solver that is updated serves Newton's
/// method. If it has any beta, it gains nothing from a floor on the interface, which solve() would
/// raise at once.
Floor::Extent preferred_extent(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains,
                               const LinearOptions &options, double negligible_beta)
{
  const bool has_beta = std::ranges::any_of(subdomains, [&](const bddc::Subdomain &subdomain) {
    return std::ranges::any_of(
        subdomain.cells, [&](const bddc::Cell &cell) { return cell.beta.min > negligible_beta; });
  });
  if (options.bddc.updatable && !bddc::are_complex(comm, subdomains) &&
      parallel::any(comm, has_beta))
    return Floor::Extent::everywhere;
  const bool suffices = options.method == Method::bddc && !reads_beta(options.bddc) &&
                        reach_on_interface(comm, subdomains) < options.tolerance;
  return suffices ? Floor::Extent::interface : Floor::Extent::everywhere;
}

std::string on_a_new_line(std::string_view sentence)
{
  return sentence.empty() ? "" : fmt::format("\n{}", sentence);
}

} // namespace

LinearSolver::LinearSolver(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains,
                           const LinearOptions &settings, RoundOff round_off)
    : communicator(comm), parts(subdomains), options(settings), cure(std::move(round_off.cure)),
      floor(comm, subdomains, round_off.negligible_beta,
            preferred_extent(comm, subdomains, settings, round_off.negligible_beta))
{
  check_factorization(settings);
  if (settings.factorization)
    options.bddc.sparse_factor = sparse_factor_maker(*settings.factorization);
  build();
}

LinearSolver::LinearSolver(LinearSolver &&) noexcept = default;
LinearSolver &LinearSolver::operator=(LinearSolver &&) noexcept = default;
LinearSolver::~LinearSolver() = default;

void LinearSolver::build()
{
  iterative.reset();
  direct.reset();
  for (bool again = true; again;)
    try {
      options.bddc.floor = floor.interface_additions();
      if (options.method == Method::direct)
        direct =
            std::make_unique<DirectSolver>(communicator, floor.subdomains(), options.factorization);
      else
        iterative.emplace(communicator, floor.subdomains(), options.bddc);
      return;
    } catch (const BreakdownError &) {
      again = floor.raise();
    }
  throw BreakdownError("The factorisation broke down: in double precision the matrix is not "
                       "positive definite, or its numbers overflow." +
                       on_a_new_line(cure));
}

void LinearSolver::update(std::span<const int> changed, bool is_mild)
{
  if (near_field)
    near_field->expire();
  const Floor::Extent last_extent = floor.extent();
  const std::vector<int> places = floor.update(changed);
  if (floor.extent() != last_extent || !(iterative || direct))
    return build();
  try {
    if (iterative && is_mild)
      iterative->update_factors(places);
    else if (iterative)
      iterative->update(places);
    else
      direct->factor();
  } catch (const BreakdownError &) {
    floor.raise();
    build();
  }
}

linalg::Convergence LinearSolver::solve(const SubdomainVectors &load, SubdomainVectors &solution,
                                        const linalg::Stopping &stopping)
{
  ComplexVectors whole;
  const linalg::Convergence result = solve(load, whole, stopping);
  solution = std::move(whole.real());
  return result;
}

linalg::Convergence LinearSolver::solve(const ComplexVectors &load, ComplexVectors &solution,
                                        const linalg::Stopping &stopping)
{
  return remainder ? solve_unsymmetric(load, solution, stopping)
                   : solve_symmetric(load, solution, stopping);
}

void LinearSolver::multiply(const ComplexVectors &x, ComplexVectors &product) const
{
  bddc::sum_of(parts).multiply(x, product);
  for (int part = 0; remainder && part < x.n_parts(); ++part)
    remainder.add_product(x[part], product[part]);
}

// A product with the remainder costs more than several iterations of BDDC, and each iteration of
// GMRES keeps two vectors. So the symmetric part is solved roughly, and not merely preconditioned.
linalg::Convergence LinearSolver::solve_unsymmetric(ComplexVectors load, ComplexVectors &solution,
                                                    const linalg::Stopping &stopping)
{
  const linalg::Stopping roughly{.tolerance = 1e-2, .max_iterations = 30, .energy_norm = true};
  const bddc::Interface interface(communicator, parts);
  const auto precondition = [&](const ComplexVectors &residual, ComplexVectors &correction) {
    solve_symmetric(residual, correction, roughly);
    if (near_field)
      near_field->correct(parts, remainder.rate, residual, correction);
  };
  const linalg::System<SubdomainVectors> system =
      concentrated_system(interface, std::bind_front(&LinearSolver::multiply, this), precondition);

  std::vector<double> residuals; // since the last change of the preconditioner
  linalg::Stopping watched = stopping;
  watched.monitor = [&](int iteration, double residual) {
    if (stopping.monitor)
      stopping.monitor(iteration, residual);
    residuals.push_back(residual);
    if (n_sketches_tried >= remainder.sketches.size() ||
        !needs_further_sketch(residuals, iteration, near_field != nullptr, stopping.tolerance))
      return;
    if (std::optional<Remainder::Sketch> sketch = remainder.sketches[n_sketches_tried++]())
      near_field = std::make_unique<NearField>(interface, parts, std::move(*sketch));
    else
      n_sketches_tried = remainder.sketches.size();
    residuals.clear();
  };
  interface.concentrate(load);
  return linalg::gmres(system, load, solution, watched);
}

linalg::Convergence LinearSolver::solve_symmetric(const ComplexVectors &load,
                                                  ComplexVectors &solution,
                                                  const linalg::Stopping &stopping)
{
  // The energy norm comes with no true residual, so the floor must be known to serve.
  const auto floor_serves = [&] {
    return !floor.is_sparing() || (floor.extent() == Floor::Extent::interface &&
                                   reach_on_interface(communicator, parts) < stopping.tolerance);
  };
  if (stopping.energy_norm && !floor_serves() && floor.raise())
    build();
  linalg::Convergence result = solve_once(load, solution, stopping);
  const auto floor_may_help = [&] {
    return result.outcome == linalg::Outcome::breakdown ||
           (result.outcome == linalg::Outcome::stagnated && floor.is_sparing());
  };
  while (floor_may_help() && floor.raise()) {
    build();
    result = solve_once(load, solution, stopping);
  }
  return result;
}

linalg::Convergence LinearSolver::improve(const ComplexVectors &load, ComplexVectors &solution,
                                          const linalg::Stopping &stopping)
{
  if (!parallel::any(communicator, !solution.real().empty()))
    return solve(load, solution, stopping);
  const bddc::Interface interface(communicator, parts);
  const auto norm_of = [&](ComplexVectors additive) {
    interface.concentrate(additive);
    return linalg::norm(additive, [&](const SubdomainVectors &a, const SubdomainVectors &b) {
      return linalg::dot(communicator, a, b);
    });
  };
  ComplexVectors residual, correction;
  multiply(solution, residual);
  linalg::scale_and_add(residual, -1, load);
  const double fraction = norm_of(residual) / norm_of(load);
  if (!(stopping.tolerance < fraction && fraction < 1))
    return solve(load, solution, stopping);

  linalg::Stopping scaled = stopping;
  scaled.tolerance /= fraction;
  if (stopping.monitor)
    scaled.monitor = [&](int iteration, double relative) {
      stopping.monitor(iteration, fraction * relative);
    };
  linalg::Convergence result = solve(residual, correction, scaled);
  result.relative_residual *= fraction;
  linalg::add(solution, 1.0, correction);
  return result;
}

linalg::Convergence LinearSolver::solve_once(const ComplexVectors &load, ComplexVectors &solution,
                                             linalg::Stopping stopping)
{
  if (!iterative && !direct)
    throw BreakdownError("The solver is used after its factorisation broke down.");
  if (floor.extent() != Floor::Extent::everywhere)
    return iterative ? iterative->solve(load, solution, stopping)
                     : direct->solve(load, solution, stopping);

  const double margin = stopping.energy_norm ? floor.understatement() : 1;
  stopping.tolerance /= margin;
  linalg::Convergence result = iterative
                                   ? iterative->solve(bddc::sum_of(parts), load, solution, stopping)
                                   : solve_around(*direct, bddc::Interface(communicator, parts),
                                                  bddc::sum_of(parts), load, solution, stopping);
  result.relative_residual *= margin;
  return result;
}

std::optional<bddc::Report> LinearSolver::report() const
{
  return iterative ? std::optional(iterative->report()) : std::nullopt;
}

std::optional<bddc::Effort> LinearSolver::effort() const
{
  return iterative ? std::optional(iterative->effort()) : std::nullopt;
}

std::string LinearSolver::describe() const
{
  std::string method = iterative ? results::describe(iterative->report())
                                 : "Direct: the whole matrix, factored by " + direct->library();
  if (floor.extent() == Floor::Extent::none)
    return method;
  return fmt::format("{}\n      the matrix is singular, or nearly so: it is factored with a floor "
                     "under its mass term{}",
                     method, floor.extent() == Floor::Extent::interface ? " on the interface" : "");
}

std::vector<int> LinearSolver::regions() const
{
  std::vector<int> all;
  if (iterative)
    for (const bddc::Subdomain &subdomain : floor.subdomains())
      std::ranges::copy(bddc::cell_regions(subdomain, iterative->report().objects, options.bddc),
                        std::back_inserter(all));
  return all;
}

void check_factorization(const LinearOptions &settings)
{
  if (!settings.factorization || amesos_has(*settings.factorization))
    return;
  std::vector<std::string> installed = amesos_solvers();
  installed.insert(installed.begin(), "cholmod");
  if (std::ranges::count(installed, *settings.factorization) == 0)
    throw InputError(fmt::format(
        "{} is \"{}\", a solver that this installation of Trilinos lacks.{}\nChoose auto, {}.",
        settings.factorization_location.describe(), *settings.factorization,
        input::did_you_mean(*settings.factorization, installed), fmt::join(installed, ", ")));
}

bool is_acceptable(const linalg::Convergence &convergence, double tolerance)
{
  return convergence.outcome == linalg::Outcome::converged ||
         (convergence.outcome == linalg::Outcome::stagnated &&
          convergence.relative_residual <= 10 * tolerance);
}

std::string explain(const linalg::Convergence &convergence, double tolerance, std::string_view cure)
{
  const std::string state =
      fmt::format("after {} iteration{} the relative residual is {:.2e}, and the tolerance {:g}",
                  convergence.iterations, convergence.iterations == 1 ? "" : "s",
                  convergence.relative_residual, tolerance);
  switch (convergence.outcome) {
  case linalg::Outcome::converged:
    return fmt::format("The solver converged: {}.", state);
  case linalg::Outcome::stagnated:
    return fmt::format(
        "The solver {}: {}.\nIt stagnates there, because of round-off. Raise Solver/Tolerance.{}",
        is_acceptable(convergence, tolerance) ? "ended near the tolerance" : "did not converge",
        state, on_a_new_line(cure));
  case linalg::Outcome::max_iterations:
    return fmt::format("The solver did not converge: {}.\nRaise Solver/Max iterations, or leave "
                       "Objects, Scaling and Adaptive threshold at auto.",
                       state);
  case linalg::Outcome::breakdown:
    break;
  }
  return fmt::format("The solver broke down and did not converge: {}.\nIn double precision the "
                     "problem is not positive definite, or its numbers overflow.{}",
                     state, on_a_new_line(cure));
}

} // namespace curlew::solvers
