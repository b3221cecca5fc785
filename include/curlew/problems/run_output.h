#pragma once

#include <curlew/fem/space.h>
#include <curlew/input/command_line.h>
#include <curlew/input/parameters.h>
#include <curlew/results/log.h>
#include <curlew/results/summary.h>

/// What every kind of run writes first and last. All functions are collective.
namespace curlew::problems {

/// Where a run's files belong, and where it writes them. The two differ while a linear run is to
/// replace earlier results, which thus stay whole if it cannot write all of its own.
struct OutputFolder {
  std::filesystem::path target, drafts;
};

/// Throws InputError if a new run would write into a folder that holds a checkpoint, unless the
/// command says --overwrite.
void guard_checkpoint(MPI_Comm comm, const input::CommandLine &command);

/// Creates the drafts' folder with parameters.prm and log.txt. From here on that describes this
/// run: no earlier summary may pass for its own, nor a checkpoint unless the run resumes it.
OutputFolder start_output(MPI_Comm comm, const input::Parameters &parameters,
                          const input::CommandLine &command, results::Log &log);

/// The sizes, the method, and the solution's work and errors at a time.
results::Summary summarise_solution(const fem::Space &space, const fem::Field &solution,
                                    const input::Settings &settings, double time = 0);

/// Writes the summary, with the time and the memory taken, and ends the log with them. Then moves
/// the drafts to the target.
void finish_output(MPI_Comm comm, const OutputFolder &folder, results::Summary summary,
                   const results::Timings &timings, results::Log &log);

} // namespace curlew::problems
