#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/stepper.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <utility>

namespace curlew::solvers {

using results::Phase;

void warn_of_initial_jumps(const Drives &drives, const TimeOptions &options, results::Log &log)
{
  if (options.initial_field == InitialField::applied)
    return;
  std::set<std::string> keys;
  for (const Drive *drive : drives.on_at_start())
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
    : space(the_space), equation(the_equation), options(all.time), timings(the_timings),
      log(the_log), drives(space.comm(), equation.drives(), options.end, options.tolerance),
      control(options), solver(space, equation.step_equation(), all.newton, all.solver, timings),
      current(saved ? std::move(*saved) : initial_state()),
      finest(control.first_size(current.next_step))
{
  if (current.is_potential != equation.is_potential())
    throw InputError(
        fmt::format("the checkpoint holds {}, which is not the unknown of this run.\nSet the "
                    "Formulation that wrote it, or start again with --overwrite.",
                    current.is_potential ? "the vector potential" : "the field H"));
  current.next_step = finest;
}

TimeState Stepper::initial_state()
{
  warn_of_initial_jumps(drives, options, log);
  TimeState state{space.zero_field(), space.zero_field()};
  state.is_potential = equation.is_potential();
  if (options.initial_field == InitialField::applied) {
    const auto scope = timings.measure(Phase::setup);
    state.solution = equation.steady_state();
    state.induced_at_start = equation.induced(state.solution);
  } else if (const std::vector<const Drive *> on = drives.on_at_start(); !on.empty()) {
    state.drive_level = 1;
    // No estimate guards the first step, and the answer to a switch has every time scale.
    if (!options.step_location.given() && !std::ranges::all_of(on, &Drive::is_imposed))
      state.next_step = 1e-5 * options.step;
  }
  return state;
}

StepControl::Step Stepper::next_step() const
{
  return control.next(current.time, current.next_step, drives);
}

// A step's error is size^2 / 2 times the second derivative, which the rates of this step and the
// last one give. It is taken of the induced part, since an applied field has none and would make
// the measure depend on the amount of air.
Stepper::Estimate Stepper::estimate(const fem::Field &u, const fem::Field &prediction,
                                    const StepControl::Step &step)
{
  Estimate result{space.zero_field(), current.peak_induced, 1};
  if (!options.adaptive)
    return result;

  const auto scope = timings.measure(Phase::assembly);
  linalg::add(result.rate.free, 1 / step.size, u.free);
  linalg::add(result.rate.free, -1 / step.size, prediction.free);
  fem::Field induced = equation.induced(u);
  if (current.induced_at_start)
    linalg::add(induced.free, -1, current.induced_at_start->free);
  constexpr double noise = 1e-6; // of u: all that is induced without a good conductor
  result.peak_induced =
      std::max({result.peak_induced, equation.norm(induced), noise * equation.norm(u)});

  // The peak so far is no scale in the tail before a pulse, where it grows by many powers of ten.
  constexpr double onset = 1e-2; // of the drives' amplitudes
  result.drive_level = current.drive_level < onset
                           ? std::max(current.drive_level, drives.change(step.end_time))
                           : current.drive_level;
  if (current.rate_span == 0 || step.jumping != nullptr)
    return result;

  // After a much longer step, the rate is taken to have changed at a kink and not all along. A
  // short ramp that ends a long rest would otherwise pass in one step.
  const double span = step.size + std::min(current.rate_span, 3 * step.size);
  fem::Field jump = result.rate;
  linalg::add(jump.free, -1, current.rate.free);
  const double error = step.size * step.size / span * equation.norm(jump);
  result.error =
      error == 0 ? 0 : error / result.peak_induced * std::min(1.0, result.drive_level / onset);
  return result;
}

std::optional<double> Stepper::attempt(const StepControl::Step &step,
                                       const std::function<void()> &pause)
{
  const fem::Field prediction = timings.measure(Phase::setup, [&] {
    return equation.begin_step({current.solution, step.end_time, step.size, current.time});
  });
  fem::Field u = prediction;
  equation.solve_step(solver, u, pause);

  Estimate change = estimate(u, prediction, step);
  if (change.error && control.is_too_large(*change.error))
    if (const auto smaller = control.after_error(step.size, *change.error)) {
      finest = std::min(finest, *smaller);
      return smaller;
    }
  warn_of_inaccuracy(step, change.error);
  accept(step, std::move(u), std::move(change));
  return std::nullopt;
}

void Stepper::accept(const StepControl::Step &step, fem::Field u, Estimate change)
{
  current.next_step =
      control.after_success(step.is_cut ? step.size : current.next_step, step.size, change.error);

  current.solution = std::move(u);
  current.rate = std::move(change.rate);
  current.peak_induced = change.peak_induced;
  current.drive_level = change.drive_level;
  current.time = step.end_time;
  current.last_step = step.size;
  current.rate_span = step.jumping != nullptr ? 0 : step.size;
  ++current.steps;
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
      finest = std::min(finest, step.size);
    std::optional<double> smaller;
    std::string failure;
    try {
      smaller = attempt(step, pause);
    } catch (const ConvergenceError &error) {
      failure = error.what();
      smaller = control.after_failure(step.size, finest);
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
