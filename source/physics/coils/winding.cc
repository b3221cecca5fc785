#include "gap.h"
#include "route.h"
#include "strands.h"
#include "turns.h"
#include "winding.h"

#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace curlew::physics::coils {
namespace {

Conductivity checked_conductivity(const Conductivity &sigma, const Coil &coil)
{
  if (!sigma)
    return {};
  return [sigma, location = coil.location](const fem::CellValues &values, int q) {
    const materials::Conductivity value = sigma(values, q);
    if (const double least = std::ranges::min(value.along_axes);
        !(least > 0 && std::isfinite(least)))
      refuse(location,
             fmt::format("has the conductivity {:g} at ({:.4g}). Make it positive "
                         "throughout the coil and in all directions, or give the material none.",
                         least, fmt::join(values.point(q), ", ")));
    return value;
  };
}

/// Measures a coil from a flow that carries `current` through its section.
Measures measure(const fem::Space &lagrange, const Flow &flow, double current, double turns,
                 const Conductivity &sigma)
{
  std::array<double, 3> integrals{}; // of 1, |J| and |J|^2 / sigma
  for_each_cell(lagrange, flow, [&](const fem::CellValues &values, std::span<const Vector3> J) {
    for (int q = 0; q < values.n_points(); ++q) {
      const double loss = sigma ? sigma(values, q).loss_density(J[q]) : 0;
      integrals += values.JxW(q) * Vector3{1, norm(J[q]), loss};
    }
  });
  parallel::reduce(lagrange.comm(), std::span<double>(integrals), MPI_SUM);
  const auto [volume, current_times_length, power] = integrals;
  const double length = current_times_length / current;
  return {length, volume / length,
          sigma ? std::optional(power * std::pow(turns / current, 2)) : std::nullopt};
}

std::string describe_winding(const mesh::Mesh &mesh, const Coil &coil, const std::string &route,
                             const Measures &measures)
{
  return fmt::format(
      "Coil {}: {}, {:g} turn{}, {}{}; length {:.4g} m, section {:.4g} m^2, {}", coil.name,
      coil.is_stack              ? "a stack"
      : coil.type == Type::solid ? "solid"
                                 : "stranded",
      coil.turns, coil.turns == 1 ? "" : "s", route, describe_joined(mesh, coil), measures.length,
      measures.section,
      measures.resistance ? fmt::format("resistance {:.4g} ohm", *measures.resistance)
                          : "no resistance without a conductivity");
}

Winding wind_along(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                   const Coil &coil, const Route &route, const Conductivity &conductivity,
                   const solvers::LinearOptions &solver)
{
  const Conductivity sigma = checked_conductivity(conductivity, coil);
  const bool is_solid = coil.type == Type::solid && !coil.is_stack; // a stack's turns lie evenly
  ConductionProblem problem(edge_space.mesh(), edge_space.order(), route.conductor,
                            is_solid ? sigma : Conductivity(), solver);
  Flow flow = is_solid ? times_conductivity(gradient(problem.driven_by(route.cut)), sigma)
                       : stranded_flow(problem, route.cut);

  // A flow without divergence has the current (J, cut) through every section.
  const fem::Space &lagrange = problem.space();
  const double current =
      inner_product(lagrange, flow, gradient(potential_of(lagrange, route.cut))) /
      route.n_in_series;
  const double sense = coil.terminals.empty() ? sense_along_axis(lagrange, flow, route, coil) : 1;
  const Measures measures = measure(lagrange, flow, current, coil.turns, sigma);
  if (coil.has_gap)
    flow = bridge_gap(edge_space, coil, route, std::move(flow), solver);
  return {{sense * coil.turns / current, std::make_shared<const Flow>(std::move(flow))},
          measures,
          route.apex,
          describe_winding(edge_space.mesh(), coil, route.description, measures) +
              fmt::format(" ({} iterations)", problem.iterations()),
          WayBack(edge_space.mesh(), flux_parallel)};
}

Winding wind_pieces(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                    const Coil &coil, const Conductivity &conductivity,
                    const solvers::LinearOptions &solver)
{
  const mesh::Mesh &mesh = edge_space.mesh();
  Coil turn = coil;
  turn.turns = coil.turns / count_pieces(mesh, flux_parallel, coil);
  std::vector<std::vector<int>> pieces = pieces_of(mesh, coil);
  const auto n_pieces = static_cast<double>(pieces.size());

  Winding whole{.per_ampere = {}, .measures = {}, .description = {}};
  std::map<int, CurrentDensity::Term> terms; // by cell
  double volume = 0;
  for (std::vector<int> &cells : pieces) {
    const Route route = find_route(edge_space, flux_parallel, turn, std::move(cells));
    const Winding one = wind_along(edge_space, flux_parallel, turn, route, conductivity, solver);
    for (const int cell : route.conductor.cells)
      terms[cell] = one.per_ampere;
    whole.measures.length += one.measures.length * turn.turns / coil.turns;
    volume += one.measures.length * one.measures.section;
    if (one.measures.resistance)
      whole.measures.resistance = whole.measures.resistance.value_or(0) + *one.measures.resistance;
    whole.apex += 1 / n_pieces * one.apex;
    whole.way_back = one.way_back;
    whole.description = fmt::format("in {:g} pieces, each {}", n_pieces, route.description);
  }
  whole.measures.section = volume / whole.measures.length;
  whole.description = describe_winding(mesh, coil, whole.description, whole.measures);
  whole.per_ampere.flow = std::make_shared<const Flow>(
      Flow{cells_of(mesh, coil),
           [terms = std::move(terms)](const fem::CellValues &values, std::span<Vector3> J) {
             const auto &[factor, flow] = terms.at(values.cell());
             flow->density(values, J);
             for (Vector3 &density : J)
               density = factor * density;
           }});
  return whole;
}

} // namespace

Winding wind(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
             const Coil &coil, const Conductivity &conductivity,
             const solvers::LinearOptions &solver)
{
  if (has_separate_turns(edge_space.mesh(), coil))
    return wind_pieces(edge_space, flux_parallel, coil, conductivity, solver);
  return wind_along(edge_space, flux_parallel, coil, find_route(edge_space, flux_parallel, coil),
                    conductivity, solver);
}

std::vector<std::string> abridged(std::vector<std::string> descriptions)
{
  constexpr std::size_t n_kept = 3;
  if (const std::size_t count = descriptions.size(); count > most_coils_in_log) {
    descriptions.resize(n_kept);
    descriptions.push_back(fmt::format("  and {} more coils", count - n_kept));
  }
  return descriptions;
}

// The integral of t B(apex + t r) x r over t from 0 to 1, by Gauss's rule of three points.
Vector3 vector_potential(mesh::Section section, const fem::VectorFunction &B, const Point &apex,
                         const Point &point)
{
  if (section != mesh::Section::none)
    return potential_across_section(section, B, apex, point);
  const double offset = std::sqrt(0.15);
  const std::array<std::pair<double, double>, 3> rule{
      {{0.5 - offset, 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}}};
  const Vector3 r = point - apex;
  Vector3 A{};
  for (const auto &[t, weight] : rule)
    A += weight * t * cross(B(apex + t * r), r);
  return A;
}

double flux_linkage(const fem::Space &lagrange, const Winding &winding,
                    const fem::VectorFunction &B)
{
  const mesh::Section section = lagrange.mesh().kinds.section;
  const Vector3 on_way_back{0, 0, winding.way_back.mean_potential(lagrange.comm(), B)};
  double linkage = 0;
  const auto &[factor, flow] = winding.per_ampere;
  for_each_cell(lagrange, *flow, [&](const fem::CellValues &values, std::span<const Vector3> J) {
    for (int q = 0; q < values.n_points(); ++q)
      linkage +=
          values.JxW(q) *
          dot(J[q], vector_potential(section, B, winding.apex, values.point(q)) - on_way_back);
  });
  return factor * parallel::sum(lagrange.comm(), linkage);
}

} // namespace curlew::physics::coils
