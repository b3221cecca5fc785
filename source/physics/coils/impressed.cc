#include "impressed.h"
#include "physics/common/derivatives.h"
#include "terminals.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::physics::coils {
namespace {

// Fractions of a body's current density, in the L2 norm.
constexpr double negligible_gradient = 0.01; ///< passes whatever its cause
constexpr double notable_gradient = 0.03;    ///< is warned of
constexpr double largest_faceting = 0.08;    ///< bounds the part that is smoother than the cells

/// The fraction of a formula's derivatives that may be left in its divergence.
constexpr double solenoidal_tolerance = 1e-3;

using Formulas = std::vector<fem::VectorFunction>; ///< by material

Flow flow_of_formulas(const mesh::Mesh &mesh, std::vector<int> cells, const Formulas &formulas)
{
  return {std::move(cells), [&mesh, formulas](const fem::CellValues &values, std::span<Vector3> J) {
            std::ranges::transform(values.points(), J.begin(),
                                   std::cref(formulas[mesh.materials[values.cell()]]));
          }};
}

/// Whether the formulas have a divergence within the cells of each body.
std::vector<bool> find_inner_sources(const fem::Space &lagrange, const Conductor &support,
                                     const Formulas &formulas, const Flow &given)
{
  std::vector<double> excess(support.pieces.count());
  for_each_cell(lagrange, given, [&](const fem::CellValues &values, std::span<const Vector3>) {
    // Two points, since the differences at one may straddle a jump in the formula.
    const fem::VectorFunction &J = formulas[lagrange.mesh().materials[values.cell()]];
    const double step = 1e-5 * std::cbrt(values.JxW(0));
    const Derivatives at_first = differentiate(J, values.points().front(), step);
    const Derivatives at_last = differentiate(J, values.points().back(), step);
    const Derivatives &smoother = at_first.variation < at_last.variation ? at_first : at_last;
    excess[support.piece_of(values.cell())] +=
        values.JxW(0) * (smoother.divergence - solenoidal_tolerance * smoother.variation);
  });
  parallel::reduce(lagrange.comm(), std::span(excess), MPI_SUM);
  std::vector<bool> has_sources;
  has_sources.reserve(excess.size());
  for (const double amount : excess)
    has_sources.push_back(amount > 0);
  return has_sources;
}

std::vector<double> norms_by_body(const fem::Space &lagrange, const Conductor &support,
                                  const Flow &flow)
{
  std::vector<double> norms = inner_products(lagrange, flow, flow, support);
  for (double &square : norms)
    square = std::sqrt(square);
  return norms;
}

/// The material that has most of a flow's square within a body.
int main_material(const fem::Space &lagrange, const Conductor &support, int body, const Flow &flow)
{
  const mesh::Mesh &mesh = lagrange.mesh();
  const std::vector<double> squares =
      inner_products(lagrange, flow, flow, mesh.material_names.size(), [&](int cell) {
        return support.piece_of(cell) == body ? mesh.materials[cell] : -1;
      });
  return static_cast<int>(std::ranges::max_element(squares) - squares.begin());
}

std::vector<Body> list_bodies(const fem::Space &lagrange, const Conductor &support,
                              std::span<const input::VectorExpression> densities, const Flow &given,
                              const Flow &removed)
{
  std::vector<int> materials(support.pieces.count(), static_cast<int>(densities.size()));
  for (const int cell : support.cells) {
    int &first = materials[support.piece_of(cell)];
    first = std::min(first, lagrange.mesh().materials[cell]);
  }
  parallel::reduce(lagrange.comm(), std::span(materials), MPI_MIN);
  const std::vector<double> norms = norms_by_body(lagrange, support, given);
  const std::vector<double> losses = norms_by_body(lagrange, support, removed);
  std::vector<Body> bodies;
  for (std::size_t body = 0; body < norms.size(); ++body)
    bodies.push_back({densities[materials[body]].location(), norms[body],
                      norms[body] > 0 ? losses[body] / norms[body] : 0});
  return bodies;
}

enum class Divergence { slight, notable, within_cells, at_surfaces };

/// Tells a true divergence from that of facets, whose gradient part alternates from cell to cell.
Divergence classify(const Body &body, double smooth_gradient_norm, bool has_inner_sources)
{
  if (body.gradient_part > negligible_gradient && has_inner_sources)
    return Divergence::within_cells;
  if (smooth_gradient_norm > largest_faceting * body.norm)
    return Divergence::at_surfaces;
  return body.gradient_part > notable_gradient ? Divergence::notable : Divergence::slight;
}

/// Throws InputError for a real divergence, and returns the warning for another.
std::string report_divergence(Divergence divergence, const input::Location &location,
                              double fraction, const std::string &place)
{
  const std::string loss =
      fmt::format("{:.0f}% of it cannot flow in the body {}", 100 * fraction, place);
  if (divergence == Divergence::within_cells)
    refuse(location, fmt::format("has a divergence: {}.\nGive formulas with div J = 0, or make the "
                                 "material a coil.",
                                 loss));
  if (divergence == Divergence::at_surfaces)
    refuse(location,
           fmt::format("has a divergence where it meets a surface or jumps: {}.\nA current may "
                       "leave a material only through a flux-parallel surface, not a flux normal "
                       "one, or into a material that carries it on.\nCorrect the formulas, refine "
                       "the mesh if they follow a curved surface, or make the material a coil.",
                       loss));
  return fmt::format("{} has some divergence on this mesh: {}, and is left out. Check that it runs "
                     "along the surface, and refine or curve the cells there.",
                     location.describe(), loss);
}

Conductor support_of(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel,
                     std::span<const input::VectorExpression> densities)
{
  const auto first = std::ranges::find_if_not(densities, &input::VectorExpression::is_zero);
  Conductor support{first->location(), {}};
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!densities[mesh.materials[cell]].is_zero())
      support.cells.push_back(cell);
  support.pieces = mesh::connected_components(mesh, support.cells);
  support.electrodes = faces_of_cells(mesh, support.cells, flux_parallel);
  return support;
}

Impressed project_formulas(ConductionProblem &problem, const Conductor &support,
                           std::span<const input::VectorExpression> densities, double time)
{
  const fem::Space &lagrange = problem.space();
  Formulas formulas;
  for (const input::VectorExpression &density : densities)
    formulas.push_back(fem::vector_function(density, time));
  Flow given = flow_of_formulas(lagrange.mesh(), support.cells, formulas);
  const Potential correction = problem.solve(given);

  Impressed result;
  const Flow removed = gradient(correction);
  result.bodies = list_bodies(lagrange, support, densities, given, removed);
  const std::vector<double> smooth =
      norms_by_body(lagrange, support, gradient(linear_part(lagrange, correction)));
  const std::vector<bool> has_sources = find_inner_sources(lagrange, support, formulas, given);
  for (int body = 0; body < support.pieces.count(); ++body) {
    const Divergence divergence = classify(result.bodies[body], smooth[body], has_sources[body]);
    if (divergence == Divergence::slight ||
        (divergence == Divergence::notable && !result.warnings.empty()))
      continue;
    const int material = main_material(lagrange, support, body, removed);
    result.warnings.push_back(report_divergence(divergence, densities[material].location(),
                                                result.bodies[body].gradient_part,
                                                locate_piece(lagrange.mesh(), support, body)));
  }
  result.flow = std::make_shared<const Flow>(plus(std::move(given), removed));
  return result;
}

void add_cut_flows(ConductionProblem &problem, const Conductor &support,
                   std::span<const mesh::Cut> cuts, Impressed &impressed)
{
  const fem::Space &lagrange = problem.space();
  for (const mesh::Cut &cut : cuts)
    impressed.cut_flows.push_back(std::make_shared<const Flow>(gradient(problem.driven_by(cut))));

  // A cut differs from its flow by a gradient, to which all these flows are orthogonal.
  for (const mesh::Cut &cut : cuts) {
    const Flow field = gradient(potential_of(lagrange, cut));
    for (Body &body : impressed.bodies)
      body.conductances.emplace_back();
    for (const auto &flow : impressed.cut_flows) {
      const std::vector<double> currents = inner_products(lagrange, *flow, field, support);
      for (std::size_t body = 0; body < currents.size(); ++body)
        impressed.bodies[body].conductances.back().push_back(currents[body]);
    }
  }
}

} // namespace

Impressed impress(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                  std::span<const input::VectorExpression> densities,
                  std::span<const mesh::Cut> domain_cuts, const solvers::LinearOptions &solver,
                  double time)
{
  const Conductor support = support_of(edge_space.mesh(), flux_parallel, densities);
  ConductionProblem problem(edge_space.mesh(), edge_space.order(), support, {}, solver);
  Impressed impressed = project_formulas(problem, support, densities, time);
  add_cut_flows(problem, support, domain_cuts, impressed);
  return impressed;
}

} // namespace curlew::physics::coils
