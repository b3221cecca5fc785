#include "assembly.h"
#include "gradient_part.h"

#include <curlew/fem/data.h>
#include <curlew/fem/functionals.h>
#include <curlew/input/text.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::curl_curl {
namespace {

using coils::Flow;

/// These are values of beta L^2 / alpha. Below the first, a slight divergence of the source can
/// swamp u. Below the second, the residual says little about the gradient part even if there is
/// none.
constexpr double faint_ratio = 1e-2, hidden_ratio = 1e-8;

/// The weight of the cells without a beta, relative to the least beta, when they lie beside others.
constexpr double insulator_weight = 1e-8;

/// Where beta is zero, a gradient of the first share of the source's L2 norm gets a warning, and
/// one of the second is refused.
constexpr double notable_divergence = 0.01, largest_divergence = 0.1;

/// The nodal solve leaves less than this share of a source that is a pure gradient.
constexpr double remainder_noise = 1e-11;

/// The error of the quadrature alone drives some gradient part. It gets a warning if it exceeds
/// this share of the rest of u.
constexpr double notable_artefact = 0.02;

/// If the gradient part is so many times the rest, the curl of their sum has only about three
/// digits left.
constexpr double largest_gradient_part = 1e11;

double squared_diameter(const mesh::Mesh &mesh)
{
  Point highest{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, minus_lowest = highest;
  for (const Point &node : mesh.nodes)
    for (int axis = 0; axis < 3; ++axis) {
      highest[axis] = std::max(highest[axis], node[axis]);
      minus_lowest[axis] = std::max(minus_lowest[axis], -node[axis]);
    }
  parallel::reduce<double>(mesh.comm, highest, MPI_MAX);
  parallel::reduce<double>(mesh.comm, minus_lowest, MPI_MAX);
  return dot(highest + minus_lowest, highest + minus_lowest);
}

GradientPart::Survey survey_beta(const fem::Space &space, const Problem &problem)
{
  const mesh::Mesh &mesh = space.mesh();
  const double square = squared_diameter(mesh);
  GradientPart::Survey survey{std::vector<bool>(mesh.n_cells()), std::vector<bool>(mesh.n_cells()),
                              HUGE_VAL, HUGE_VAL};
  parallel::collectively(mesh.comm, [&] {
    fem::CellValues values(space);
    std::vector<double> samples;
    for (const int cell : space.cells()) {
      const Material &material = problem.materials[mesh.materials[cell]];
      const Point centre = mesh.centre(cell);
      double beta = material.beta(centre);
      if (!(beta > 0) && !material.beta.is_constant()) {
        values.reinit(cell);
        fem::sample(material.beta, input::Sign::non_negative, values.points(), samples);
        beta = std::ranges::max(samples);
      }
      const double ratio = beta == 0 ? 0 : beta * square / std::abs(material.alpha(centre));
      survey.is_zero[cell] = beta == 0;
      survey.is_faint[cell] = ratio < faint_ratio;
      survey.least_ratio = std::min(survey.least_ratio, ratio);
      if (beta > 0 && survey.is_faint[cell])
        survey.least_beta = std::min(survey.least_beta, beta);
    }
  });
  survey.least_ratio = parallel::min(mesh.comm, survey.least_ratio);
  survey.least_beta = parallel::min(mesh.comm, survey.least_beta);
  return survey;
}

Flow source_in(std::vector<int> cells, const input::VectorExpression &source)
{
  return {std::move(cells),
          [f = fem::vector_function(source)](const fem::CellValues &values, std::span<Vector3> J) {
            std::ranges::transform(values.points(), J.begin(), std::cref(f));
          }};
}

/// Presents u in some cells as a flow. The field must outlive the result.
Flow field_in(std::vector<int> cells, const fem::Space &edges, const fem::Field &u)
{
  return {std::move(cells),
          [&u, basis = fem::CellValues(edges), coefficients = std::vector<double>()](
              const fem::CellValues &values, std::span<Vector3> field) mutable {
            basis.reinit(values.cell());
            basis.space().gather(u, values.cell(), coefficients);
            basis.values(coefficients, field);
          }};
}

double l2_norm(const fem::Space &lagrange, const Flow &flow)
{
  return std::sqrt(inner_product(lagrange, flow, flow));
}

} // namespace

std::unique_ptr<GradientPart> GradientPart::where_needed(const fem::Space &space,
                                                         const Problem &problem,
                                                         const driver::Context &context)
{
  if (space.basis().components == fem::Components::across)
    return nullptr; // No field across a section is a gradient.
  const input::VectorExpression &source = problem.data.source;
  const bool may_diverge =
      !source.is_constant() ||
      (!source.is_zero() && (!problem.data.natural.empty() || !space.mesh().periodicity.empty()));
  const Survey survey = survey_beta(space, problem);
  if (survey.least_ratio >= (may_diverge ? faint_ratio : hidden_ratio))
    return nullptr;
  return std::make_unique<GradientPart>(space, problem, survey, context);
}

GradientPart::GradientPart(const fem::Space &space, const Problem &the_problem,
                           const Survey &survey, const driver::Context &context)
    : edges(space), problem(the_problem), log(context.log),
      remainder(source_in({}, problem.data.source))
{
  if (parallel::any(edges.comm(), std::ranges::count(survey.is_zero, true) > 0))
    remove_divergence(survey, context.settings.solver);
  if (std::isfinite(survey.least_beta))
    split_off_gradient(survey, context.settings.solver);
}

void GradientPart::remove_divergence(const Survey &survey, const solvers::LinearOptions &solver)
{
  const input::Location &location = problem.data.source.location();
  kernel.emplace(edges, survey.is_zero, coils::Conductivity(), location, solver);
  remainder.cells = kernel->cells();
  const Flow removed = gradient(kernel->cancel(remainder));
  const double whole = l2_norm(kernel->lagrange(), remainder);
  const double fraction = whole > 0 ? l2_norm(kernel->lagrange(), removed) / whole : 0;
  if (fraction > largest_divergence)
    throw InputError(fmt::format(
        "{} has a divergence where Beta is zero, so that no u solves the equation: {:.0f}% of it "
        "is a gradient there.\nGive formulas with div f = 0 and no flow through a Natural surface, "
        "refine the mesh where they jump, or make Beta positive.",
        problem.data.source.location().describe(), 100 * fraction));
  if (fraction > notable_divergence)
    log.warning(fmt::format("{} has some divergence on this mesh where Beta is zero: {} of it "
                            "is a gradient there, and is left out.\nCheck the formulas, and refine "
                            "the mesh where they jump.",
                            problem.data.source.location().describe(),
                            results::per_cent(fraction)));
  remainder = coils::plus(std::move(remainder), removed);
}

void GradientPart::split_off_gradient(const Survey &survey, const solvers::LinearOptions &solver)
{
  weight = [this, floor = insulator_weight * survey.least_beta](const fem::CellValues &values,
                                                                int q) {
    const input::Expression &beta = problem.materials[edges.mesh().materials[values.cell()]].beta;
    return materials::isotropic(
        std::max(floor, fem::evaluate(beta, input::Sign::non_negative, values.point(q))));
  };
  kernel.emplace(edges, survey.is_faint, weight, problem.data.source.location(), solver);
  remainder.cells = cells_with_beta = kernel->cells();
  std::erase_if(cells_with_beta, [&](int cell) { return survey.is_zero[cell]; });
  const double whole = l2_norm(kernel->lagrange(), remainder);
  driven = kernel->cancel(remainder);
  remainder = kernel->plus_weighted_gradient(std::move(remainder), *driven);
  if (l2_norm(kernel->lagrange(), remainder) < remainder_noise * whole)
    remainder = source_in(kernel->cells(), {});
}

fem::CellLoad GradientPart::remaining_load() const
{
  return [this, whole = source_load(problem.data.source),
          basis = fem::CellValues(kernel->lagrange()), f = std::vector<Vector3>()](
             const fem::CellValues &values, std::span<double> integrals) mutable {
    if (!basis.space().contains(values.cell()))
      return whole(values, integrals);
    basis.reinit(values.cell());
    f.resize(basis.n_points());
    remainder.density(basis, f);
    values.integrate_values(f, integrals);
  };
}

void GradientPart::add_to(fem::Field &u)
{
  // The solver has left u with some gradient part that no source drives.
  const coils::Potential correction =
      kernel->cancel(coils::times_conductivity(field_in(kernel->cells(), edges, u), weight));
  linalg::add(u.free, 1, kernel->gradient_of(correction));
  if (!driven)
    return;

  const double rest = fem::errors(edges, u, [](const Point &) { return Vector3{}; }).l2;
  const double part = l2_norm(kernel->lagrange(), gradient(*driven));
  linalg::add(u.free, -1, kernel->gradient_of(*driven));
  if (part <= notable_artefact * rest)
    return;
  if (part <= rest)
    return warn_of_quadrature(rest);
  const std::string cause = fmt::format(
      "{} has a divergence on this mesh, which drives a gradient of L2 norm {:.3g} where Beta is "
      "small. The rest of u has {:.3g}.",
      problem.data.source.location().describe(), part, rest);
  const char *cure = "If the divergence is not meant, set Beta = 0 there or correct the formulas.";
  if (rest > 0 && part > largest_gradient_part * rest)
    throw ConvergenceError(fmt::format("{} Round-off has spoilt curl u.\n{}", cause, cure));
  log.warning(fmt::format("{} That gradient grows like 1 / Beta, and swamps u and the work, though "
                          "not curl u.\n{}",
                          cause, cure));
}

void GradientPart::warn_of_quadrature(double rest)
{
  const double artefact =
      l2_norm(kernel->lagrange(),
              gradient(kernel->quadrature_error(source_in(cells_with_beta, problem.data.source))));
  if (artefact > notable_artefact * rest)
    log.warning(fmt::format(
        "{} gets a divergence from the error of the quadrature, which adds a gradient of about "
        "{:.0f}% to u where Beta is small. It leaves curl u as it is.\nRefine the mesh, or set "
        "Beta = 0 there.",
        problem.data.source.location().describe(), 100 * artefact / rest));
}

} // namespace curlew::physics::curl_curl
