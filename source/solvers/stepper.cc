#include "step_error.h"

#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/stepper.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace curlew::solvers {

using results::Phase;

namespace {

// The response to a sudden change has every time scale, and no estimate guards the steps that
// follow it. They therefore start from these fractions: the first two of Time/Step, the last of the
// run.
constexpr double start_with_companion = 1e-3, start_when_switched_on = 1e-5;
constexpr double start_after_switching = 1e-7;

TimeOptions with_saved_order(TimeOptions options, const std::optional<TimeState> &saved,
                             results::Log &log)
{
  if (!saved || saved->scheme.order == options.order)
    return options;
  options.order = saved->scheme.order;
  if (options.order_location.given())
    log.warning(fmt::format("{} has no effect, since a resumed run keeps the order of its "
                            "checkpoint, which is {}.\nTo change it, start again with --overwrite.",
                            options.order_location.describe(), options.order));
  else
    log.info("The run keeps its checkpoint's Time/Order = {}.", options.order);
  return options;
}

std::vector<Drive> drives_of_both(TimeEquation &equation, const Companion *companion)
{
  std::vector<Drive> all = equation.drives();
  if (companion != nullptr)
    std::ranges::move(companion->drives(), std::back_inserter(all));
  return all;
}

} // namespace

void warn_of_initial_jumps(const Drives &drives, const TimeOptions &options, results::Log &log)
{
  if (options.initial_field == InitialField::applied)
    return;
  std::set<std::string> keys;
  for (const Drive *drive : drives.switched_on_at_start())
    if (drive->is_imposed && keys.insert(drive->formula.location().key).second)
      log.warning(
          fmt::format("{} is not zero at t = 0, but the field inside is, so the run begins with a "
                      "jump, whose heat is missing from the losses.\nFor "
                      "field cooling or a decaying field, set Time/Initial field = applied.",
                      drive->formula.location().describe()));
}

Stepper::Stepper(const fem::Space &the_space, TimeEquation &the_equation, const Options &all,
                 std::optional<TimeState> saved, results::Timings &the_timings,
                 results::Log &the_log)
    : space(the_space), equation(the_equation), companion(all.companion),
      options(with_saved_order(all.time, saved, the_log)), timings(the_timings), log(the_log),
      drives(space.comm(), drives_of_both(equation, companion), options.end,
             StepControl::chord_tolerance(options)),
      control(options), solver(space, equation.step_equation(), all.newton, all.solver, timings),
      current(saved ? std::move(*saved) : initial_state()),
      finest_size(control.first_size(current.next_step))
{
  if (current.is_potential != equation.is_potential())
    throw InputError(
        fmt::format("the checkpoint holds {}, which is not the unknown of this run.\nSet the "
                    "Formulation that wrote it, or start again with --overwrite.",
                    current.is_potential ? "the vector potential" : "the field H"));
  if (companion != nullptr) {
    companion->start(std::exchange(current.companion, {}), current.time);
    // The companion's initial values need not suit its equation.
    if (current.steps == 0 && !options.step_location.given())
      finest_size = std::min(finest_size, control.first_size(start_with_companion * options.step));
  }
  if (const LumpedSystem *lumped = equation.lumped(); lumped != nullptr && current.lumped.empty())
    current.earlier_lumped = current.lumped = lumped->state();
  current.next_step = finest_size;
}

NamedState Stepper::named_state() const
{
  if (companion == nullptr)
    return to_named(current);
  TimeState whole = current;
  whole.companion = companion->state();
  return to_named(whole);
}

TimeState Stepper::initial_state()
{
  warn_of_initial_jumps(drives, options, log);
  const auto scope = timings.measure(Phase::setup);
  TimeState state{space.zero_field(), {space.zero_field()}};
  state.is_potential = equation.is_potential();
  // Equal steps of order 1 stay the plain backward Euler of the literature.
  state.scheme = {options.order, options.order == 2 || options.adaptive};
  if (options.initial_field == InitialField::applied) {
    state.solution = equation.steady_state();
    state.induced_at_start = equation.induced(state.solution);
    return state;
  }

  state.induced_at_start = equation.permanent_state();
  if (state.induced_at_start)
    state.solution = *state.induced_at_start;
  if (const std::vector<const Drive *> on = drives.switched_on_at_start(); !on.empty()) {
    state.trend.drive_level = 1;
    if (!options.step_location.given() && !std::ranges::all_of(on, &Drive::is_imposed))
      state.next_step = start_when_switched_on * options.step;
  }
  return state;
}

StepControl::Step Stepper::next_step() const
{
  double corner = HUGE_VAL;
  if (const LumpedSystem *lumped = equation.lumped(); lumped != nullptr && options.adaptive)
    corner = lumped->next_corner(current.time + control.allowed_size(0)).value_or(corner);

  // Two equal steps to a corner leave no sliver before it.
  const double gap = corner - current.time, wanted = current.next_step;
  const double proposal = gap <= 1.001 * wanted ? gap : std::min(wanted, gap / 2);
  StepControl::Step step =
      control.next(current.time, proposal, drives,
                   {current.earlier_time, current.last_step, current.smooth_steps});
  if (step.size == gap && !control.has_ended(step.end_time))
    step.end_time = corner;
  step.is_cut = step.is_cut || proposal < wanted;
  return step;
}

// A step that has run past a switching is repeated, and then ends just after it.
std::optional<double> Stepper::size_until_switching(const StepControl::Step &step) const
{
  const LumpedSystem *lumped = equation.lumped();
  const std::optional<double> share = lumped != nullptr ? lumped->switching().share : std::nullopt;
  if (!share || !options.adaptive || step.jumping != nullptr)
    return std::nullopt;
  const double ideal = *share * step.size, margin = std::max(1e-3 * ideal, 1e-9 * options.end);
  const double size = control.allowed_size(ideal + margin / 2);
  return size + margin / 2 < step.size ? std::optional(size) : std::nullopt;
}

void Stepper::follow_lumped_system(const LumpedSystem &lumped)
{
  current.earlier_lumped = std::exchange(current.lumped, lumped.state());
  const Switching switching = lumped.switching();
  if (switching.share || switching.has_jump || switching.has_kink)
    current.smooth_steps = 0;
  if (switching.share || switching.has_jump) {
    current.rate_span = 0;
    current.trend.drive_level = 1;
  }
  if (switching.share && options.adaptive)
    current.next_step =
        control.allowed_size(std::min(current.next_step, start_after_switching * options.end));
}

fem::Field Stepper::begin(const StepControl::Step &step)
{
  if (step.order == 1 || !current.earlier)
    return equation.begin_step({current.solution,
                                step.end_time,
                                step.size,
                                {{&current.solution, current.time, 1, current.lumped}},
                                current.scheme.integrates_drives});

  const SecondOrderFormula formula(step.size, current.last_step);
  const double weight = formula.earlier_weight;
  combination = {current.solution.free, current.solution.fixed};
  add(combination, -weight, current.solution);
  add(combination, weight, *current.earlier);
  return equation.begin_step(
      {combination,
       step.end_time,
       formula.size,
       {{&current.solution, current.time, 1 - weight, current.lumped},
        {&*current.earlier, current.earlier_time, weight, current.earlier_lumped}},
       current.scheme.integrates_drives});
}

std::optional<double> Stepper::attempt(const StepControl::Step &step,
                                       const std::function<void()> &pause)
{
  fem::Field prediction, u;
  bool is_repeat = false;
  const auto solve_field = [&]() -> const fem::Field & {
    prediction = timings.measure(Phase::setup, [&] { return begin(step); });
    fem::Field last = std::exchange(u, prediction);
    if (std::exchange(is_repeat, true)) {
      u.free = std::move(last.free);
    } else if (step.order == 2 && !equation.step_equation().is_linear()) {
      fem::Field change = current.trend.rate;
      linalg::scale(change.free, step.size);
      solver.suggest(std::move(change));
    }
    equation.solve_step(solver, u, pause);
    return u;
  };
  std::optional<double> companion_error;
  if (companion != nullptr)
    companion_error = companion->solve_step(step, solve_field);
  else
    solve_field();

  if (const std::optional<double> shorter = size_until_switching(step))
    return shorter;

  const auto scope = timings.measure(Phase::assembly);
  Trend trend = trend_after(equation, current, step, u, prediction);
  std::optional<double> error;
  if (options.adaptive)
    error = estimate_error(equation, drives, current, step, u, trend, companion != nullptr);
  // Diffusion forgets the errors of its steps, but an oscillation adds them up in its phase.
  constexpr double weight_of_ringing = 10;
  if (const LumpedSystem *lumped = equation.lumped();
      error && lumped != nullptr && lumped->can_ring())
    *error *= weight_of_ringing;
  error = std::max(error, companion_error);
  if (error && control.is_too_large(*error))
    if (const auto smaller = control.after_error(step.size, *error, step.order)) {
      finest_size = std::min(finest_size, *smaller);
      return smaller;
    }
  warn_of_inaccuracy(step, error);
  if (companion != nullptr)
    companion->accept(step);
  accept(step, std::move(u), std::move(trend), error);
  return std::nullopt;
}

void Stepper::accept(const StepControl::Step &step, fem::Field u, Trend trend,
                     std::optional<double> error)
{
  current.next_step =
      control.after_success(step.is_cut ? step.size : current.next_step, step.size, error,
                            step.order, control.strain(current.time, step, drives));
  if (step.jumping != nullptr)
    current.smooth_steps = 0;
  else
    current.smooth_steps =
        step.is_fresh ? 1 : std::min(current.smooth_steps + 1, StepControl::starting_steps);

  if (options.order == 2)
    current.earlier = std::move(current.solution);
  current.solution = std::move(u);
  current.trend = std::move(trend);
  current.earlier_time = std::exchange(current.time, step.end_time);
  current.step_before_last = std::exchange(current.last_step, step.size);
  current.rate_span = step.jumping != nullptr ? 0 : step.size;
  current.last_order = step.order;
  ++current.steps;
  if (const LumpedSystem *lumped = equation.lumped())
    follow_lumped_system(*lumped);
}

void Stepper::warn_of_inaccuracy(const StepControl::Step &step, std::optional<double> error)
{
  const auto is_new = [&](const char *fault, const Drive &drive) {
    return warned.insert(fault + drive.formula.location().key).second;
  };
  const char *cure = !options.adaptive  ? "Lower Time/Step, or set Time/Adaptive = true."
                     : options.min_step ? "Lower Time/Min step."
                                        : "So long a run cannot tell closer times apart: lower "
                                          "Time/End, or make the drive smoother.";
  if (step.skipped != nullptr && is_new("skips", *step.skipped))
    log.warning(fmt::format(
        "{} has a pulse or a turn near t = {:.6g} s that steps of {:.3g} s jump over.\n{}",
        step.skipped->formula.location().describe(), step.end_time, step.size, cure));
  if (step.jumping != nullptr && step.jumping->is_imposed && is_new("jumps", *step.jumping))
    log.warning(
        fmt::format("{} jumps at t = {:.6g} s. The heat that is released in that instant "
                    "is missing from the losses.\nIf it matters, give the jump a rise time.",
                    step.jumping->formula.location().describe(), current.time));
  if (error && control.is_too_large(*error) && warned.insert("error").second)
    log.warning(fmt::format("the step to t = {:.6g} s has an error of {:.2g} at the smallest size, "
                            "{:.3g} s.\n{}",
                            step.end_time, *error, step.size, cure));
}

NewtonEffort Stepper::advance(const std::function<void()> &pause)
{
  assert(!has_ended());
  for (NewtonEffort spent;;) {
    const StepControl::Step step = timings.measure(Phase::assembly, [&] { return next_step(); });
    if (step.is_cut)
      finest_size = std::min(finest_size, step.size);
    std::optional<double> smaller;
    std::string failure;
    try {
      smaller = attempt(step, pause);
    } catch (const ConvergenceError &error) {
      failure = error.what();
      smaller = control.after_failure(step.size, finest_size);
    }
    const NewtonEffort effort = solver.take_effort();
    spent += effort;
    current.effort += effort;
    if (failure.empty() && !smaller)
      return spent;

    ++current.rejected_steps;
    if (!smaller)
      throw ConvergenceError(fmt::format(
          "the step from t = {:.6g} s fails at the smallest size, {:.3g} s: {}\nOr allow smaller "
          "steps with Time/Min step.",
          current.time, step.size, failure));
    if (!failure.empty())
      log.info("  no convergence with a step of {:.3g} s; trying {:.3g} s", step.size, *smaller);
    current.next_step = *smaller;
  }
}

} // namespace curlew::solvers
