#include "history.h"
#include "report.h"

#include <cmath>

namespace curlew::physics::observables {
namespace {

constexpr const char *applied_result = "applied", *power_result = "power",
                     *moment_result = "moment", *total_moment_result = "total_moment";

/// Logs a line for each material, but one for all coils if they are many.
void log_losses(const device::Model &model, std::span<const double> losses, std::string_view label,
                results::Log &log)
{
  const std::size_t n_coils = model.device.coils.size();
  double loss_in_coils = 0;
  for (int m = 0; m < std::ssize(losses); ++m)
    if (n_coils > coils::most_coils_in_log && model.device.coil_of(m) != nullptr)
      loss_in_coils += losses[m];
    else
      log.info("{} in {}: {:.5g} J", label, model.mesh.material_names[m], losses[m]);
  if (n_coils > coils::most_coils_in_log)
    log.info("{} in all {} coils: {:.5g} J", label, n_coils, loss_in_coils);
}

} // namespace

History::History(const device::Model &the_model, const fem::Space &space, Columns columns)
    : model(the_model), meter(model, space),
      is_field_uniform(model.device.boundary.applied_flux_density &&
                       !model.device.imposed_field().varies_in_space()),
      optional_columns(columns)
{
  optional_columns.total_moment = optional_columns.total_moment && is_field_uniform;
}

// The total moment is the integral of (B - Ba) / mu0. H - Ba / mu0 is a test function of the weak
// form, which shows that a cycle's loss is minus the integral of that moment . dBa, wherever the
// currents close. Half the integral of r x J misses those that close beyond a flux-parallel face.
Row History::row_of(const Totals &totals, double time, const Terminals &terminals) const
{
  const device::Device &device = model.device;
  const std::vector<std::string> &names = model.mesh.material_names;
  const Vector3 applied = is_field_uniform ? device.imposed_field()({}, time) : Vector3{};
  const std::vector<double> power = with_skin_losses(device, totals.power, terminals.skin_losses);
  Row row;
  if (is_field_uniform)
    row.add(applied_result, "", applied);
  for (std::size_t m = 0; m < names.size(); ++m) {
    row.add(power_result, names[m], power[m]);
    row.add(moment_result, names[m], totals.moments[m]);
  }
  if (optional_columns.total_moment)
    row.add(total_moment_result, "", 1 / materials::mu0 * (totals.flux - totals.volume * applied));
  if (optional_columns.magnetic_energy)
    row.add("magnetic_energy", "", totals.energy);
  for (std::size_t c = 0; c < device.coils.size(); ++c) {
    row.add("current", device.coils[c].name, terminals.currents[c]);
    row.add("voltage", device.coils[c].name, terminals.voltages[c]);
  }
  const std::vector<std::string> bodies = names_of_wrenches(device);
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    row.add("force", bodies[b], totals.wrenches[b].force);
    row.add("torque", bodies[b], totals.wrenches[b].torque);
  }
  const std::vector<std::string> results = device.netlist.result_names();
  for (std::size_t k = 0; k < results.size(); ++k)
    row.add(results[k], "", terminals.results[k]);
  return row;
}

std::vector<std::string> History::columns() const
{
  Totals nothing;
  nothing.power.resize(model.media.size());
  nothing.moments.resize(model.media.size());
  nothing.wrenches.resize(names_of_wrenches(model.device).size());
  const std::vector<double> by_coil(model.device.coils.size());
  return row_of(nothing, 0,
                {by_coil, by_coil, by_coil,
                 std::vector<double>(model.device.netlist.result_names().size())})
      .table.columns;
}

std::size_t History::n_optional_columns() const
{
  return optional_columns.total_moment && !optional_columns.magnetic_energy ? 3 : 0;
}

std::vector<double> History::measure(const Views &views, double time, const Terminals &terminals,
                                     std::optional<double> energy)
{
  const bool needs_air = needs_flux() || (optional_columns.magnetic_energy && !energy);
  Totals totals =
      meter.measure(views, 0, needs_air ? Meter::Extent::whole : Meter::Extent::without_air);
  totals.energy = energy.value_or(totals.energy);
  return row_of(totals, time, terminals).table.rows.front();
}

std::vector<double> History::summarise(const results::Table &history,
                                       const std::optional<solvers::Cycle> &cycle,
                                       const std::optional<std::vector<double>> &core_losses,
                                       results::Json &entries, results::Log &log) const
{
  meter.warn_of_doubtful_laws(log);
  const std::vector<std::string> &names = model.mesh.material_names;
  std::vector<double> losses(names.size());
  for (std::size_t m = 0; m < names.size(); ++m) {
    losses[m] = solvers::time_integral(history, column_name(power_result, names[m]));
    entries["energy"][names[m]] = losses[m];
  }
  log_losses(model, losses, "Dissipated", log);

  if (cycle) {
    results::Json &entry = entries["loss_per_cycle"];
    entry = {{"period", cycle->period}, {"from_half_period", cycle->is_half}};
    log.info("Loss per cycle, from the last {}:", cycle->is_half ? "half period" : "period");
    for (std::size_t m = 0; m < names.size(); ++m) {
      losses[m] = cycle->repeats() *
                  solvers::time_integral(history, column_name(power_result, names[m]), cycle->from);
      entry["joule"][names[m]] = losses[m];
    }
    log_losses(model, losses, "  J . E", log);
    entry["magnetisation"] = nullptr;
  }
  for (int m = 0; m < model.media.size(); ++m) {
    if (!model.media[m].steinmetz)
      continue;
    if (cycle && core_losses) {
      entries["loss_per_cycle"]["core"][names[m]] = (*core_losses)[m];
      log.info("  core loss in {}: {:.5g} J", names[m], (*core_losses)[m]);
    } else
      log.info("There is no core loss of {} yet. It takes a Time/Period, and a run that has seen "
               "the whole of the last one before Time/End.",
               names[m]);
  }
  return losses;
}

void History::add_loop(const results::Table &history, const solvers::Cycle &cycle,
                       const Views &views, results::Json &entries, results::Log &log)
{
  // The curve from the initial state is no loop, since its area holds stored energy too.
  if (!optional_columns.total_moment || cycle.includes_start)
    return;
  double area = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const std::string total = column_name(total_moment_result, axis, "");
    const std::optional<double> integral =
        solvers::has_column(history, total)
            ? solvers::path_integral(history, total, column_name(applied_result, axis, ""),
                                     cycle.from)
            : loop_of_currents(history, views, axis, cycle.from);
    if (!integral)
      return;
    area -= cycle.repeats() * *integral;
  }
  entries["loss_per_cycle"]["magnetisation"] = area;
  log.info("  magnetisation loop: {:.5g} J", area);
}

// A history from a checkpoint of format 1 has only the moments of r x J. They are all of the total
// moment or half of it, unless some currents close beyond the mesh and others within.
std::optional<double> History::loop_of_currents(const results::Table &history, const Views &views,
                                                int axis, double from)
{
  const double time = history.at(history.rows.size() - 1, "time");
  const results::Table now{columns(), {measure(views, time, {})}};
  double integral = 0, moment = 0;
  for (const std::string &name : model.mesh.material_names) {
    const std::string column = column_name(moment_result, axis, name);
    integral +=
        solvers::path_integral(history, column, column_name(applied_result, axis, ""), from);
    moment += now.at(0, column);
  }
  if (integral == 0)
    return 0;
  const double ratio = now.at(0, column_name(total_moment_result, axis, "")) / moment;
  constexpr double largest_misfit = 1e-3;
  for (const double factor : {1.0, 2.0})
    if (std::abs(ratio - factor) < largest_misfit)
      return factor * integral;
  return std::nullopt;
}

} // namespace curlew::physics::observables
