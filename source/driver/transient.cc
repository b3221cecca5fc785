#include "progress.h"
#include "recorder.h"
#include "resumption.h"

#include <curlew/driver/signals.h>
#include <curlew/driver/transient.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/report.h>
#include <curlew/solvers/stepper.h>

#include <fmt/format.h>

#include <exception>

namespace curlew::driver {
namespace {

using results::Phase;
using solvers::Stepper;

/// A signal has asked the run to stop.
struct Interruption : Error {
  using Error::Error;
};

/// Why a run has stopped before its end, if it has.
struct Stop {
  std::exception_ptr cause;
  bool converged = true;
};

Stepper::Options stepper_options(const Settings &settings, Companion *companion = nullptr)
{
  return {settings.time, settings.newton, settings.solver, companion};
}

/// Takes steps until the end, a failure or a signal.
Stop march(MPI_Comm comm, Stepper &stepper, Recorder &recorder, const Context &context)
try {
  const auto stop_if_asked = [&] {
    if (const auto signal = StopSignals::received(comm))
      throw Interruption(fmt::format("stopped by {} at t = {:.6g} s.\nGo on with --resume.",
                                     *signal, stepper.state().time));
  };
  if (stepper.has_ended()) {
    context.log.info("The run has already reached Time/End.");
    return {};
  }
  Progress progress(stepper.state().time, context.settings.time.end, context.timings, context.log);
  while (!stepper.has_ended()) {
    const solvers::NewtonEffort effort = stepper.advance(stop_if_asked);
    context.timings.measure(Phase::output, [&] { recorder.add_step(effort); });
    progress.report(stepper.state(), effort);
  }
  return {};
} catch (const ConvergenceError &) {
  return {.cause = std::current_exception(), .converged = false};
} catch (const InputError &) { // A formula may leave its range late in the run.
  return {std::current_exception()};
} catch (const Interruption &) {
  return {std::current_exception()};
}

results::Summary summarise_steps(const fem::Space &space, const Stepper &stepper,
                                 const Context &context)
{
  const solvers::TimeState &state = stepper.state();
  const solvers::NewtonEffort &effort = state.effort;
  results::Summary summary = summarise_sizes(space, context.settings);
  summary.iterations = effort.per_solve(effort.linear_iterations);
  summary.bddc = stepper.newton().last_report();
  const auto &last_solve = stepper.newton().last_linear_solve();
  summary.has_solved = last_solve.has_value();
  if (last_solve) {
    summary.relative_residual = last_solve->relative_residual;
    summary.condition_estimate = last_solve->condition_estimate();
  }
  summary.entries["transient"] = {{"finished", stepper.has_ended()},
                                  {"time", state.time},
                                  {"order", state.scheme.order},
                                  {"steps", state.steps},
                                  {"rejected_steps", state.rejected_steps},
                                  {"newton_iterations", effort.iterations},
                                  {"linear_iterations", effort.linear_iterations},
                                  {"factored_subdomains", effort.factored_subdomains},
                                  {"mean_coarse_size", effort.per_solve(effort.coarse_unknowns)}};

  if (summary.bddc)
    context.log.info("{}", results::describe(*summary.bddc));
  context.log.info("{} steps and {} rejected; {} Newton iterations, with {:.1f} linear ones each",
                   state.steps, state.rejected_steps, effort.iterations, summary.iterations);
  return summary;
}

/// Chooses the part of the history that the loss per cycle is taken from, and warns if that part is
/// not a settled cycle.
std::optional<solvers::Cycle> choose_cycle(const Stepper &stepper, const results::Table &history,
                                           const Context &context)
{
  const std::optional<double> period = context.settings.time.period;
  if (!period)
    return std::nullopt;
  const auto cycle = solvers::last_cycle(history, *period, stepper.all_drives());
  if (!cycle)
    context.log.info("There is no loss per cycle yet. It takes a whole period, or three quarters "
                     "of one if all drives change their sign in half a period.");
  if (!cycle || cycle->is_half || !stepper.has_ended())
    return cycle;
  if (const auto *drive = stepper.all_drives().not_returning(cycle->from, stepper.state().time))
    context.log.warning(fmt::format(
        "{} does not come back to its value in the last Time/Period, so the loss per cycle is only "
        "the loss of that span.\nCheck the period, or raise Time/End until the drive repeats.",
        drive->formula.location().describe()));
  else if (cycle->includes_start)
    context.log.warning("the loss per cycle is that of the first period. With induced currents, "
                        "later ones lose more or less.\nRaise Time/End to two periods.");
  return cycle;
}

} // namespace

void Transient::check_all_data(results::Log &log)
{
  if (companion)
    companion->check_data(log);
  check_data(log);
}

void Transient::check(const Context &context)
{
  check_all_data(context.log);
  const solvers::TimeOptions &time = context.settings.time;
  const solvers::Drives drives(space().comm(), equation().drives(), time.end, time.tolerance);
  solvers::warn_of_initial_jumps(drives, time, context.log);
}

Results Transient::run(const Context &context, Output &output)
{
  check_all_data(context.log);
  Resumption start = find_resumption(space(), output, context.log);
  if (start.state && !start.changed_physics.empty())
    start.state->smooth_steps = 0; // The earlier steps say nothing about the new physics.
  Stepper stepper(space(), equation(), stepper_options(context.settings, companion.get()),
                  std::move(start.state), context.timings, context.log);
  Recorder recorder(output, space(), context.settings, stepper,
                    companion ? companion->extend(observables()) : observables(),
                    std::move(start.record));
  if (!start.changed_physics.empty() && !stepper.has_ended())
    check_other_physics(stepper.state());
  guard_physics(start, stepper.has_ended(), output, context.log);

  // The summary of a finished run says more than one written without a solve could.
  const bool is_repeat = stepper.has_ended() && start.has_same_parameters && output.has_summary();
  if (!is_repeat)
    output.start(Output::Earlier::replaced_at_once);
  recorder.start();
  const Stop stop = march(space().comm(), stepper, recorder, context);
  // Writing the checkpoint needs the memory that the solver holds.
  stepper.release_solver();

  results::Summary summary = context.timings.measure(Phase::output, [&] {
    recorder.save_checkpoint();
    results::Summary result = summarise_steps(space(), stepper, context);
    result.dofs = n_reduced_dofs().value_or(result.dofs);
    summarise(stepper.state(), recorder.history(),
              choose_cycle(stepper, recorder.history(), context), result.entries, context.log);
    if (companion)
      companion->summarise(recorder.history(), result.entries, context.log);
    return result;
  });
  summary.converged = stop.converged;
  if (output.has_folder())
    context.log.info("Checkpoint of t = {:.6g} s: {}", stepper.state().time,
                     checkpoint_file(output.target()).string());
  if (!is_repeat)
    output.finish(summary, context.timings);
  if (stop.cause)
    std::rethrow_exception(stop.cause);
  return {std::move(summary), {{"history", recorder.history()}}};
}

fem::System Transient::typical_system(const Context &context)
{
  if (n_reduced_dofs())
    throw InputError("this formulation has no system of edge elements alone. Set Formulation = h.");
  solvers::TimeEquation &time_equation = equation();
  results::Timings timings;
  Stepper stepper(space(), time_equation, stepper_options(context.settings), std::nullopt, timings,
                  context.log);
  const solvers::StepControl control(context.settings.time);
  while (!control.has_ended(stepper.next_step().end_time))
    stepper.advance();

  const fem::Field u = stepper.begin(stepper.next_step());
  solvers::NonlinearEquation &step = time_equation.step_equation();
  step.linearise(u);
  return {{step.jacobian().begin(), step.jacobian().end()},
          step.residual(u).load,
          space().zero_field()};
}

} // namespace curlew::driver
