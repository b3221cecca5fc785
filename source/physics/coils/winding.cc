#include "route.h"
#include "strands.h"
#include "winding.h"

#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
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

/// For a flow that carries `current` through the section.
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

std::string describe_winding(const Coil &coil, const Route &route, const Measures &measures,
                             int iterations)
{
  return fmt::format(
      "Coil {}: {}, {:g} turn{}, {}; length {:.4g} m, section {:.4g} m^2, {} ({} iterations)",
      coil.name, coil.type == Type::solid ? "solid" : "stranded", coil.turns,
      coil.turns == 1 ? "" : "s", route.description, measures.length, measures.section,
      measures.resistance ? fmt::format("resistance {:.4g} ohm", *measures.resistance)
                          : "no resistance without a conductivity",
      iterations);
}

} // namespace

Winding wind(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
             const Coil &coil, const Conductivity &conductivity,
             const solvers::LinearOptions &solver)
{
  const Route route = find_route(edge_space, flux_parallel, coil);
  const Conductivity sigma = checked_conductivity(conductivity, coil);
  const bool is_solid = coil.type == Type::solid;
  ConductionProblem problem(edge_space.mesh(), edge_space.order(), route.conductor,
                            is_solid ? sigma : Conductivity(), solver);
  Flow flow = is_solid ? times_conductivity(gradient(problem.driven_by(route.cut)), sigma)
                       : stranded_flow(problem, route.cut);

  // A flow without divergence has the current (J, cut) through every section.
  const fem::Space &lagrange = problem.space();
  const double current =
      inner_product(lagrange, flow, gradient(potential_of(lagrange, route.cut))) / route.in_series;
  const double sense = coil.terminals.empty() ? sense_along_axis(lagrange, flow, route, coil) : 1;
  const Measures measures = measure(lagrange, flow, current, coil.turns, sigma);
  return {{sense * coil.turns / current, std::make_shared<const Flow>(std::move(flow))},
          measures,
          route.apex,
          describe_winding(coil, route, measures, problem.iterations()),
          WayBack(edge_space.mesh(), flux_parallel)};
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
