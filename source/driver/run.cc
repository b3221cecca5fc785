#include "ascent.h"
#include "cycles.h"
#include "memory.h"
#include "preparation.h"

#include <curlew/driver/run.h>
#include <curlew/driver/signals.h>
#include <curlew/input/table_function.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/probes.h>

namespace curlew::driver {
namespace {

using results::Phase;

void describe_tables(const Case &to_solve, results::Log &log)
{
  for (const auto &table : to_solve.tables)
    log.info("{}", table->description());
}

Results run_with(Output &output, MPI_Comm comm, const Case &to_solve, results::Log &log)
{
  std::optional<StopSignals> signals;
  if (to_solve.kind->has_time)
    signals.emplace();

  std::optional<solvers::StoredRun> resumed;
  if (to_solve.kind->has_time && output.resumes())
    resumed = solvers::inspect_checkpoint(comm, checkpoint_file(output.target()));

  results::Timings timings;
  Settings settings = to_solve.settings;
  const Context context{settings, log, timings, resumed};
  mesh::Mesh mesh = timings.measure(Phase::mesh, [&] {
    return prepare_mesh(comm, to_solve, settings, context, IfTooLarge::refuse);
  });
  timings.transfer(Phase::mesh, Phase::setup, mesh.partition_seconds);
  if (!to_solve.kind->has_time && settings.adaptation.is_on())
    return run_cycles(std::move(mesh), to_solve, context, output);
  if (settings.finds_uncertainty)
    return run_to_accuracy(std::move(mesh), to_solve, settings, context, output);
  const auto simulation =
      timings.measure(Phase::mesh, [&] { return to_solve.problem->discretise(mesh, context); });
  return simulation->run(context, output);
}

} // namespace

Results run(MPI_Comm comm, const Case &to_solve, results::Log &log,
            const std::optional<Destination> &destination)
{
  Output output(comm, destination, to_solve, log);
  describe_tables(to_solve, log);
  try {
    return run_with(output, comm, to_solve, log);
  } catch (const ConvergenceError &) {
    output.warn_of_tables(); // A table that was left may be the cause.
    throw;
  }
}

void check(MPI_Comm comm, const Case &to_solve, results::Log &log)
{
  describe_tables(to_solve, log);
  results::Timings timings;
  Settings settings = to_solve.settings;
  const Context context{settings, log, timings};
  const mesh::Mesh mesh = prepare_mesh(comm, to_solve, settings, context, IfTooLarge::warn);
  const auto simulation = to_solve.problem->discretise(mesh, context);
  const results::Probes probes(simulation->space(), to_solve.settings.output);
  simulation->check(context);
  log.info("Memory: about {:.2g} GB on all ranks together",
           estimate_memory(mesh, *to_solve.kind, settings) / 1e9);
  while (settings.mesh.workload.order_rises && settings.space.order < highest_automatic_order) {
    ++settings.space.order;
    log.info("  and {:.2g} GB if the order rises to {}",
             estimate_memory(mesh, *to_solve.kind, settings) / 1e9, settings.space.order);
  }
  log.info("The input is valid. Nothing was solved or written.");
}

} // namespace curlew::driver
