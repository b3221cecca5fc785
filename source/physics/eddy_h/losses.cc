#include "losses.h"
#include "physics/common/heat.h"
#include "survey.h"

#include <curlew/input/text.h>
#include <curlew/solvers/history.h>

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace curlew::physics::eddy_h {
namespace {

constexpr std::string_view axis_names = "xyz";

/// Whether a material stands in for an insulator: by its name, or by a resistivity above any
/// metal's and far above the best conductor's.
bool is_air(const std::string &name, const Scales &own, double best_resistivity)
{
  return input::fold(name) == "air" ||
         own.least_resistivity >= std::max(5e-6, 100 * best_resistivity);
}

} // namespace

Losses::Losses(const fem::Space &the_space, const Media &the_media, const Settings &the_settings,
               StepEquation &the_equation)
    : space(the_space), media(the_media), settings(the_settings), equation(the_equation),
      values(space), names(space.mesh().material_names),
      is_field_uniform(settings.applied_flux_density &&
                       !settings.applied_flux_density->varies_in_space())
{
}

std::vector<std::string> Losses::columns() const
{
  std::vector<std::string> all;
  if (is_field_uniform)
    all = {"applied_x", "applied_y", "applied_z"};
  std::ranges::move(material_columns(names), std::back_inserter(all));
  if (is_field_uniform)
    all.insert(all.end(), {"total_moment_x", "total_moment_y", "total_moment_z"});
  return all;
}

// The total moment is the integral of (B - Ba) / mu0. H - Ba / mu0 is a test function of the weak
// form, which shows that a cycle's heat is minus the integral of that moment . dBa, wherever the
// currents close. Half the integral of r x J misses those that close beyond a natural face.
std::vector<double> Losses::measure(const solvers::TimeState &now) const
{
  const Vector3 applied =
      is_field_uniform ? (*settings.applied_flux_density)({}, now.time) : Vector3{};
  const std::size_t total = columns_per_material * names.size();
  std::vector<double> sums(total + 3);
  for_each_cell(values, [&](int) {
    const CellState &state = equation.state_in(values, now.solution);
    double *own = &sums[columns_per_material * state.material];
    for (int q = 0; q < values.n_points(); ++q) {
      const Vector3 J = state.true_part[q] * state.J[q];
      own[0] += values.JxW(q) * dot(state.conduction[q].electric_field(state.J[q]), J);
      const Vector3 moment = cross(values.point(q), J);
      const Vector3 B = state.B[q] + media.remanence(state.material, values.point(q));
      for (int axis = 0; axis < 3; ++axis) {
        own[1 + axis] += values.JxW(q) * moment[axis] / 2;
        sums[total + axis] += values.JxW(q) * (B[axis] - applied[axis]) / mu0;
      }
    }
  });
  parallel::reduce<double>(space.comm(), sums, MPI_SUM);
  sums.resize(total + n_total_columns());
  if (is_field_uniform)
    sums.insert(sums.begin(), applied.begin(), applied.end());
  return sums;
}

std::optional<double> Losses::loop_area(const solvers::TimeState &state,
                                        const results::Table &history, double from) const
{
  if (!is_field_uniform || !settings.source.is_zero())
    return std::nullopt;
  double area = 0;
  for (const char axis : axis_names) {
    const std::string B = fmt::format("applied_{}", axis);
    const std::string total = fmt::format("total_moment_{}", axis);
    const std::optional<double> integral = solvers::has_column(history, total)
                                               ? solvers::path_integral(history, total, B, from)
                                               : loop_of_currents(state, history, axis, from);
    if (!integral)
      return std::nullopt;
    area -= *integral;
  }
  return area;
}

// A history from a checkpoint of format 1 has only the moments of r x J. They are all of the total
// moment or half of it, unless some currents close beyond the mesh and others within.
std::optional<double> Losses::loop_of_currents(const solvers::TimeState &state,
                                               const results::Table &history, char axis,
                                               double from) const
{
  const results::Table now{columns(), {measure(state)}};
  double integral = 0, moment = 0;
  for (const std::string &name : names) {
    const std::string column = fmt::format("moment_{}_{}", axis, name);
    integral += solvers::path_integral(history, column, fmt::format("applied_{}", axis), from);
    moment += now.at(0, column);
  }
  if (integral == 0)
    return 0;
  const double ratio = now.at(0, fmt::format("total_moment_{}", axis)) / moment;
  for (const double factor : {1.0, 2.0})
    if (std::abs(ratio - factor) < 1e-3)
      return factor * integral;
  return std::nullopt;
}

void Losses::warn_of_air(const fem::Field &H, std::span<const double> heat, results::Log &log) const
{
  const std::vector<Scales> scales = survey(space, media);
  double best = std::numeric_limits<double>::max();
  for (const Scales &own : scales)
    if (own.has_eddy_currents)
      best = std::min(best, own.least_resistivity);

  std::vector<std::size_t> air;
  double in_conductors = 0;
  for (std::size_t m = 0; m < names.size(); ++m)
    if (scales[m].has_eddy_currents && !media[static_cast<int>(m)].is_coil &&
        !media.is_superconductor(static_cast<int>(m)) && is_air(names[m], scales[m], best))
      air.push_back(m);
    else
      in_conductors += heat[m];
  const std::string other_cause =
      settings.imposed().varies_in_space()
          ? fmt::format(
                "\nIf the loss then grows, {} has a curl on the boundary, or varies too much "
                "for the cells there, and so forces a current through it.",
                settings.imposed().location().key)
          : "";
  const double round_off = 1e-16 * std::pow(magnetic_norm(space, media, values, H), 2); // J
  for (const std::size_t m : air)
    if (in_conductors > 0 && heat[m] > std::max(1e-2 * in_conductors, round_off))
      log.warning(fmt::format(
          "the loss in {0}, {1:.3g} J, is not negligible beside the conductors' {2:.3g} J.\nIf {0} "
          "stands for an insulator, its currents falsify the result: {3}.{4}",
          names[m], heat[m], in_conductors,
          settings.materials[m].ohmic.resistivity ? "raise its Resistivity"
                                                  : "lower its Conductivity",
          other_cause));
}

void Losses::summarise(const solvers::TimeState &state, const results::Table &history,
                       const std::optional<solvers::Cycle> &cycle, bool has_loop,
                       results::Json &entries, results::Log &log) const
{
  const std::vector<double> heat = summarise_heat(history, names, cycle, entries, log);
  // The curve from the initial state is no loop: its area holds stored energy too.
  const bool is_closed = cycle && has_loop && !cycle->includes_start;
  if (const auto area = is_closed ? loop_area(state, history, cycle->from) : std::nullopt) {
    entries["loss_per_cycle"]["magnetisation"] = cycle->repeats() * *area;
    log.info("  magnetisation loop: {:.5g} J", cycle->repeats() * *area);
  }
  warn_of_air(state.solution, heat, log);
}

} // namespace curlew::physics::eddy_h
