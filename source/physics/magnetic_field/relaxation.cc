#include "relaxation.h"
#include "survey.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <limits>

namespace curlew::physics::magnetic_field {
namespace {

constexpr double unbounded = std::numeric_limits<double>::max();

/// Gives a step whose skin depth is at least three diameters in every conductor. Such a step damps
/// the eddy currents by a factor of 20 or more.
double outlasting_step(std::span<const Scales> scales, double least, double highest)
{
  const double mu =
      std::ranges::max(scales, {}, &Scales::highest_permeability).highest_permeability;
  double size = 0;
  for (const Scales &own : scales)
    if (own.has_eddy_currents)
      size = std::max(size, mu * std::pow(3 * own.diameter, 2) /
                                std::clamp(own.least_resistivity, least, highest));
  return size > 0 ? size : 1;
}

/// The least resistivity of the conductors, among which a perfect one counts as a very good one.
double least_resistivity(std::span<const Scales> scales)
{
  double least = unbounded;
  for (const Scales &own : scales)
    if (own.has_eddy_currents && own.least_resistivity > 0)
      least = std::min(least, own.least_resistivity);
  const bool has_perfect_one = std::ranges::any_of(scales, [](const Scales &own) {
    return own.has_eddy_currents && own.least_resistivity == 0;
  });
  return has_perfect_one ? 1e-4 * std::min(least, 1e-8) : least;
}

bool has_source_at_start(const fem::Space &space, const input::VectorExpression &source)
{
  bool found = false;
  fem::CellValues values(space);
  for_each_cell(values, [&](int) {
    for (const Vector3 &point : values.points())
      found = found || norm(source(point, 0)) != 0;
  });
  return parallel::any(space.comm(), found);
}

} // namespace

Relaxation::Relaxation(const fem::Space &space, const Laws &laws,
                       const input::VectorExpression &source, double least_step)
    : edge_space(space), true_laws(laws), source_formulas(source), shortest_step(least_step)
{
}

Relaxation::Outcome Relaxation::run(Laws stand_ins, bool with_source, double size, fem::Field &H)
{
  constexpr int max_steps = 20;
  // The first two are relative changes of the field in a step.
  constexpr double wanted_change = 1e-9, acceptable_change = 1e-3;
  constexpr double negligible_dissipation = 1e-10; // relative to the stored power
  use(present_laws.emplace(std::move(stand_ins)), with_source);
  double change = 1;
  Powers powers;
  for (int step = 0; step < max_steps && change > wanted_change; ++step) {
    // Each step keeps the divergence of B that it starts from, and a guess has some.
    const bool is_first = !std::exchange(has_begun, true);
    fem::Field before = is_first ? edge_space.zero_field() : H;
    powers = solve({before, 0, std::max(size, shortest_step)}, is_first, H);
    add(before, -1, H);
    change = norm(before) / norm(H);
  }
  return {.has_settled = !(change > acceptable_change),
          .has_current = powers.dissipation > negligible_dissipation * powers.storage};
}

fem::Field Relaxation::settle(fem::Field H, bool has_voltage)
{
  const bool has_source =
      !source_formulas.is_zero() && has_source_at_start(edge_space, source_formulas);
  if (has_source && true_laws.has_superconductor())
    refuse(source_formulas.location(),
           "is not zero at t = 0, and Time/Initial field = applied cannot find its steady state "
           "beside a superconductor. Let the source rise from zero.");

  // Equal resistivities find a field without currents, and are free of round-off.
  const std::vector<Scales> scales = survey(edge_space, true_laws);
  const double step_at_unit_resistivity = outlasting_step(scales, 1, 1);
  const double equal = step_at_unit_resistivity / std::max(step_at_unit_resistivity, shortest_step);
  const Outcome outcome = run(true_laws.ohmic(equal, equal), false, step_at_unit_resistivity, H);
  if (outcome.has_settled && !outcome.has_current && !has_source && !has_voltage)
    return H;

  // The true ones then share out the currents.
  const double least = least_resistivity(scales);
  if (run(true_laws.ohmic(least, unbounded), true, outlasting_step(scales, least, unbounded), H)
          .has_settled)
    return H;
  if (has_source)
    refuse(source_formulas.location(),
           "has a divergence at t = 0, and so no steady state for Time/Initial field = applied. "
           "Remove the divergence, or start from zero.");
  throw ConvergenceError("the currents of t = 0 do not settle for Time/Initial field = applied.\n"
                         "Let the drives rise from zero.");
}

} // namespace curlew::physics::magnetic_field
