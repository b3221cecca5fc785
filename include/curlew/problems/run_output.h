#pragma once

#include <curlew/fem/space.h>
#include <curlew/input/command_line.h>
#include <curlew/input/parameters.h>
#include <curlew/results/log.h>
#include <curlew/results/summary.h>

/// What every kind of run writes first and last. All functions are collective.
namespace curlew::problems {

/// Creates the folder with parameters.prm and log.txt. From here on it describes this run: no
/// earlier summary may pass for its own, nor a checkpoint unless the run resumes it.
void start_output(MPI_Comm comm, const input::Parameters &parameters,
                  const input::CommandLine &command, results::Log &log);

/// The sizes, and the solution's work and errors at a time.
results::Summary summarise_solution(const fem::Space &space, const fem::Field &solution,
                                    const input::Settings &settings, double time = 0);

/// Writes the summary, with the time and the memory taken, and ends the log with them.
void finish_output(MPI_Comm comm, const std::filesystem::path &folder, results::Summary summary,
                   const results::Timings &timings, results::Log &log);

} // namespace curlew::problems
