#include "heat_in_time.h"
#include "physics/observables/row.h"
#include "report.h"
#include "simulations.h"

#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

constexpr const char *heating_column = "heating_power", *cooling_column = "cooling_power";

/// The conditions that the laws have seen may be so many times Time/Tolerance from the true ones.
/// The extrapolation of a step of order 2 misses by about three times the step's error.
constexpr double greatest_lag = 5;

} // namespace

HeatInTime::HeatInTime(std::shared_ptr<Coupling> the_coupling, const fem::Space &edge_space,
                       const driver::Context &run, std::optional<double> its_frequency)
    : coupling(std::move(the_coupling)), edges(edge_space), context(run), frequency(its_frequency)
{
}

bool HeatInTime::flux_depends_on_past() const
{
  return !frequency &&
         std::ranges::any_of(coupling->body.materials, &materials::Material::magnetic_law_varies);
}

void HeatInTime::check_data(results::Log &)
{
  coupling->check_data(std::min(context.settings.time.step, context.settings.time.end));
}

void HeatInTime::start(const solvers::NamedState &saved, double time)
{
  const Conditions initial = coupling->initial_conditions();
  HeatEquation &equation = coupling->equation;
  levels.clear();
  const auto number = [&](const std::string &name) {
    if (!saved.numbers.contains(name))
      throw InputError("the checkpoint lacks a part of the temperature's state.\nTo start again, "
                       "choose another folder with --output, or use --overwrite.");
    return saved.numbers.at(name);
  };
  for (int k = 0; saved.fields.contains(fmt::format("found_{}", k)); ++k) {
    Level &level = levels.emplace_back(
        Level{number(fmt::format("time_{}", k)), initial, {}, number(fmt::format("cooled_{}", k))});
    from_memory(coupling->body, saved.fields.at(fmt::format("found_{}", k)), level.found);
    level.shown = level.found;
    if (const auto shown = saved.fields.find(fmt::format("shown_{}", k));
        shown != saved.fields.end())
      from_memory(coupling->body, shown->second, level.shown);
  }
  if (levels.empty()) {
    levels.push_back({time, initial, initial});
    range = equation.given;
  } else {
    n_smooth =
        std::clamp(static_cast<int>(number("smooth_levels")), 1, static_cast<int>(levels.size()));
    repeated_rounds = number("repeated_rounds");
    if (coupling->has_heat) {
      range = {number("lowest"), number("highest")};
      equation.given = {number("lowest_given"), number("highest_given")};
      equation.sink = std::min(static_cast<int>(number("sink")), coupling->media.size() - 1);
    }
  }
  latest = levels.front().found.T;
  coupling->show(levels.front().shown);
  show_past();
}

solvers::NamedState HeatInTime::state() const
{
  const HeatEquation &equation = coupling->equation;
  solvers::NamedState named;
  named.numbers = {{"smooth_levels", n_smooth}, {"repeated_rounds", repeated_rounds}};
  if (coupling->has_heat)
    named.numbers.insert({{"lowest", range.low},
                          {"highest", range.high},
                          {"lowest_given", equation.given.low},
                          {"highest_given", equation.given.high},
                          {"sink", equation.sink}});
  for (int k = 0; const Level &level : levels) {
    named.numbers[fmt::format("time_{}", k)] = level.time;
    named.numbers[fmt::format("cooled_{}", k)] = level.cooled;
    named.fields[fmt::format("found_{}", k)] =
        to_memory(coupling->body, level.found, edges.zero_field());
    if (flux_depends_on_past() && k < 2)
      named.fields[fmt::format("shown_{}", k)] =
          to_memory(coupling->body, level.shown, edges.zero_field());
    ++k;
  }
  return named;
}

void HeatInTime::show_past()
{
  std::vector<std::pair<double, const Conditions *>> past;
  past.reserve(levels.size());
  for (const Level &level : levels)
    past.emplace_back(level.time, &level.shown);
  coupling->state->set_past(std::move(past));
}

// This evaluates Lagrange's polynomial through the latest levels.
Conditions HeatInTime::extrapolate(int n_levels, double time) const
{
  Conditions result = levels[0].found;
  for (int k = 1; k < n_levels; ++k) {
    double weight = 1;
    for (int other = 0; other < n_levels; ++other)
      if (other != k)
        weight *= (time - levels[other].time) / (levels[k].time - levels[other].time);
    Conditions difference = levels[k].found;
    add(difference, -1, levels[0].found);
    add(result, weight, difference);
  }
  coupling->body.fix(result.T, time);
  return result;
}

HeatStep HeatInTime::heat_step(const solvers::StepControl::Step &step) const
{
  if (step.order == 1 || levels.size() == 1)
    return {step.end_time, step.size, &levels[0].found.T};
  const solvers::SecondOrderFormula formula(step.size, levels[0].time - levels[1].time);
  return {step.end_time, formula.size, &levels[0].found.T, &levels[1].found.T,
          formula.earlier_weight};
}

std::optional<double> HeatInTime::solve_step(const solvers::StepControl::Step &step,
                                             const FieldSolve &solve_field)
{
  const solvers::TimeOptions &options = context.settings.time;
  const int most_rounds = options.adaptive ? 10 : 100;
  MPI_Comm comm = edges.comm();
  const HeatStep own = heat_step(step);
  const int n_levels = step.jumping != nullptr ? 1 : std::min(n_smooth, step.order + 1);
  const Conditions prediction = extrapolate(n_levels, step.end_time);
  // This is the ratio of the step's error to that of the extrapolation, as their divided
  // differences give it. After a much longer step, the rate is taken to have changed at a kink.
  const double share =
      step.size / std::min(step.end_time - levels[n_levels - 1].time, 4 * step.size);

  trial = {step.end_time, prediction, prediction};
  Relaxation relaxation;
  for (int round = 1;; ++round) {
    if (coupling->acts_back())
      coupling->show(trial.shown);
    coupling->read_effects(effects_of, edges, solve_field(), frequency);
    trial.found = coupling->solve_heat(own, std::move(trial.found));
    trial.cooled = levels[0].cooled + own.size * coupling->equation.flows().cooling;
    if (own.earlier != nullptr)
      trial.cooled -= own.earlier_weight * (levels[0].cooled - levels[1].cooled);

    Range reached = range_of(comm, trial.found.T);
    reached.include(range);
    reached.include(coupling->equation.given);
    std::optional<double> error;
    if (options.adaptive && n_levels > 1 && coupling->has_heat)
      error = share * coupling->distance(trial.found.T, prediction.T, reached);
    if (!coupling->acts_back() || (error && solvers::StepControl(options).is_too_large(*error)) ||
        coupling->distance(trial.found, trial.shown, reached) <= greatest_lag * options.tolerance)
      return error;
    if (round == most_rounds || reached.high > absurd_temperature)
      throw ConvergenceError(fmt::format(
          "the field and the conditions of its laws do not agree after {} rounds{}.\nShorten the "
          "steps, or smooth any law that jumps with T or B.",
          round, relaxation.is_running_away() ? ", as the temperature runs away" : ""));
    trial.shown = relaxation.next(comm, std::move(trial.shown), trial.found);
    ++repeated_rounds;
  }
}

void HeatInTime::accept(const solvers::StepControl::Step &step)
{
  coupling->check_lowest_temperature(trial.found.T, context.log);
  // The initial values need not suit the equation, so that the first step counts as a jump.
  n_smooth = step.jumping != nullptr || levels.size() == 1 ? 1 : std::min(n_smooth + 1, 3);
  levels.push_front(std::move(trial));
  if (levels.size() > 3)
    levels.pop_back();
  latest = levels.front().found.T;
  range.include(range_of(edges.comm(), latest));
  range.include(coupling->equation.given);
  show_past();
}

results::Table HeatInTime::row() const
{
  observables::Row row{temperature_row(measure_temperatures(coupling->body, latest))};
  row.add(heating_column, "", coupling->equation.flows().heating);
  row.add(cooling_column, "", coupling->equation.flows().cooling);
  return std::move(row.table);
}

driver::Observables HeatInTime::extend(driver::Observables observables)
{
  effects_of = observables.quantities.effects;
  if (!coupling->has_heat)
    return observables;
  std::ranges::copy(row().columns, std::back_inserter(observables.columns));
  observables.n_optional_columns = 0;
  observables.measure = [this, others = std::move(observables.measure)](const auto &state) {
    std::vector<double> values = others(state);
    std::ranges::copy(row().rows.front(), std::back_inserter(values));
    return values;
  };
  observables.quantities =
      with_temperature(std::move(observables.quantities), coupling->body, latest);
  return observables;
}

// The heat that was made is integrated as the losses are, and the enthalpy follows from T alone. So
// the defect shows the error of the steps as well as that of the solves.
void HeatInTime::summarise(const results::Table &history, results::Json &entries, results::Log &log)
{
  entries["transient"]["repeated_rounds"] = static_cast<GlobalIndex>(repeated_rounds);
  if (!coupling->has_heat)
    return;
  results::Json heat = measure_temperatures(coupling->body, latest);
  heat["range"] = {range.low, range.high};
  log_temperatures(heat, log);
  const results::Json at_end = heat["max_temperature"];
  for (const auto &material : at_end.items()) {
    double peak = material.value();
    const std::string column = observables::column_name("max_temperature", material.key());
    for (std::size_t k = 0; k < history.rows.size(); ++k)
      peak = std::max(peak, history.at(k, column));
    heat["peak_temperature"][material.key()] = peak;
  }

  const fem::Field initial = coupling->body.initial_temperature();
  const double made = solvers::time_integral(history, heating_column);
  const double stored = coupling->equation.stored_between(initial, latest);
  const double lost = levels.front().cooled;
  // Where next to no heat is made or lost, the scale is what a thousandth of the range amounts to,
  // or a millionth of T.
  fem::Field warmer = initial;
  fem::add(warmer, std::max(1e-6, 1e-3 * (1 - range.low / range.high)), initial);
  const double scale = std::max({std::abs(made), std::abs(stored), std::abs(lost),
                                 coupling->equation.stored_between(initial, warmer)});
  const double defect = (made - stored - lost) / scale;
  heat["balance"] = {{"made", made}, {"stored", stored}, {"lost", lost}, {"defect", defect}};
  entries["heat"] = std::move(heat);
  log.info("Heat balance: {:.5g} J made, {:.5g} J stored and {:.5g} J lost through the surfaces; "
           "it closes to {}",
           made, stored, lost, results::per_cent(std::abs(defect)));
  if (std::abs(defect) > greatest_defect)
    log.warning(fmt::format("the balance of heat is off by {}, as the steps are too long for "
                            "the losses.\nLower {}.",
                            results::per_cent(std::abs(defect)),
                            context.settings.time.adaptive ? "Time/Tolerance" : "Time/Step"));
}

std::unique_ptr<driver::Simulation>
transient_heating(const Options &options, const device::Device &device, const mesh::Mesh &mesh,
                  const driver::Context &context, const Formulate &formulate)
{
  const auto coupling = std::make_shared<Coupling>(options, device, mesh, context, true);
  std::unique_ptr<driver::Simulation> simulation = formulate(coupling->device, context);
  dynamic_cast<driver::Transient &>(*simulation)
      .attach(std::make_unique<HeatInTime>(coupling, simulation->space(), context));
  return simulation;
}

} // namespace curlew::physics::thermal
