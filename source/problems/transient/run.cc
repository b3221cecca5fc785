#include <curlew/fem/data.h>
#include <curlew/parallel/errors.h>
#include <curlew/problems/preparation.h>
#include <curlew/problems/run_output.h>
#include <curlew/problems/transient/progress.h>
#include <curlew/problems/transient/recorder.h>
#include <curlew/problems/transient/run.h>
#include <curlew/problems/transient/signals.h>
#include <curlew/results/files.h>

namespace curlew::problems {
namespace {

using results::Phase;

/// A signal has asked the run to stop.
struct Interruption : Error {
  using Error::Error;
};

/// A job that was killed before its first checkpoint is resumed from the beginning.
Checkpoint starting_point(const fem::Space &space, const input::CommandLine &command,
                          results::Log &log)
{
  const std::filesystem::path file = checkpoint_file(command.output);
  if (command.resume && results::file_exists(space.comm(), file)) {
    Checkpoint checkpoint = read_checkpoint(file, space);
    log.info("Resuming from {}, after step {} at t = {:.6g} s", file.string(),
             checkpoint.state.steps, checkpoint.state.time);
    return checkpoint;
  }
  if (command.resume)
    log.warning(
        fmt::format("there is no {} to resume, so the run starts at t = 0.", file.string()));
  return {initial_state(space), {}};
}

void march(MPI_Comm comm, double end_time, Stepper &stepper, Recorder &recorder,
           results::Timings &timings, results::Log &log)
{
  const auto stop_if_asked = [&] {
    if (const auto signal = StopSignals::received(comm))
      throw Interruption(fmt::format("stopped by {} at t = {:.6g} s.\nGo on with --resume.",
                                     *signal, stepper.state().time));
  };
  if (stepper.has_ended())
    return log.info("The run has already reached Time/End.");
  Progress progress(stepper.state().time, end_time, timings, log);
  while (!stepper.has_ended()) {
    const NewtonEffort effort = stepper.advance(stop_if_asked);
    timings.measure(Phase::output, [&] { recorder.add_step(effort); });
    progress.report(stepper.state(), effort);
  }
}

results::TransientSummary summarise_steps(const mesh::Mesh &mesh, const input::Settings &settings,
                                          const Stepper &stepper, const History &history)
{
  const TimeState &state = stepper.state();
  results::TransientSummary run;
  run.finished = stepper.has_ended();
  run.time = state.time;
  run.steps = state.steps;
  run.rejected_steps = state.rejected_steps;
  run.newton_iterations = state.effort.iterations;
  run.linear_iterations = state.effort.linear_iterations;
  run.factored_subdomains = state.effort.factored_subdomains;
  run.mean_coarse_size = state.effort.per_solve(state.effort.coarse_unknowns);
  for (const std::string &material : mesh.material_names)
    run.energy[material] = history.integral("power_" + material, 0);
  run.loss_per_cycle = loss_per_cycle(history, mesh.material_names, settings);
  return run;
}

results::Summary summarise(const fem::Space &space, const input::Settings &settings,
                           const Stepper &stepper, const History &history)
{
  const TimeState &state = stepper.state();
  results::Summary summary = summarise_solution(space, state.H, settings, state.time);
  summary.iterations = state.effort.per_solve(state.effort.linear_iterations);
  summary.relative_residual = stepper.newton().last_linear_solve().relative_residual;
  summary.condition_estimate = stepper.newton().last_linear_solve().condition_estimate();
  summary.bddc = stepper.newton().last_report();
  summary.transient = summarise_steps(space.mesh(), settings, stepper, history);
  return summary;
}

void log_results(const results::Summary &summary, results::Log &log)
{
  const results::TransientSummary &run = summary.transient.value();
  if (summary.bddc)
    log.info("{}", results::describe(*summary.bddc));
  log.info("{} steps and {} rejected; {} Newton iterations, with {:.1f} linear ones each",
           run.steps, run.rejected_steps, run.newton_iterations, summary.iterations);
  if (summary.errors)
    log.info("Errors in L2: {:.4e} of H, {:.4e} of J", summary.errors->l2, summary.errors->curl);
  for (const auto &[material, energy] : run.energy)
    log.info("Dissipated in {}: {:.5g} J", material, energy);
  if (!run.loss_per_cycle)
    return;
  const results::CycleLoss &loss = *run.loss_per_cycle;
  log.info("Loss a cycle, from the last {}:", loss.from_half_period ? "half period" : "period");
  for (const auto &[material, energy] : loss.joule)
    log.info("  J . E in {}: {:.5g} J", material, energy);
  if (loss.magnetisation)
    log.info("  magnetisation loop: {:.5g} J", *loss.magnetisation);
}

} // namespace

void check_transient(const fem::Space &space, const input::Settings &settings)
{
  const double time = std::min(settings.time.step, settings.time.end);
  const Media media(settings.materials);
  const fem::Field zero = space.zero_field();
  StepEquation(space, media, settings.source, false).residual({zero, time, time}, zero);
  boundary_data(space, settings.boundary, time);
}

void run_transient(MPI_Comm comm, const input::Parameters &parameters,
                   const input::CommandLine &command, results::Log &log)
{
  const input::Settings &settings = parameters.settings;
  const StopSignals signals;
  results::Timings timings;
  const mesh::Mesh mesh = prepare_mesh(comm, settings, log, timings);
  const fem::Space space =
      timings.measure(Phase::mesh, [&] { return fem::make_space(mesh, settings); });
  check_transient(space, settings);
  Checkpoint start = starting_point(space, command, log);
  Stepper stepper(space, settings, std::move(start.state), timings, log);
  Recorder recorder(command.output, space, settings, stepper, std::move(start.record));
  const OutputFolder folder = start_output(comm, parameters, command, log);
  recorder.start();

  std::exception_ptr failure;
  bool converged = true;
  try {
    march(comm, settings.time.end, stepper, recorder, timings, log);
  } catch (const ConvergenceError &) {
    converged = false;
    failure = std::current_exception();
  } catch (const InputError &) { // a formula that leaves its range late
    failure = std::current_exception();
  } catch (const Interruption &) {
    failure = std::current_exception();
  }

  results::Summary summary = timings.measure(Phase::output, [&] {
    recorder.save();
    return summarise(space, settings, stepper, recorder.history());
  });
  summary.converged = converged;
  log_results(summary, log);
  log.info("Checkpoint of t = {:.6g} s: {}", stepper.state().time,
           checkpoint_file(command.output).string());
  finish_output(comm, folder, std::move(summary), timings, log);
  if (failure)
    std::rethrow_exception(failure);
}

} // namespace curlew::problems
