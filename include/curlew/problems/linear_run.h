#pragma once

#include <curlew/input/command_line.h>
#include <curlew/input/parameters.h>
#include <curlew/results/log.h>

namespace curlew::problems {

/// Solves curl(alpha curl u) + beta u = f and writes the results into the folder. Bad input leaves
/// the files of an earlier run as they are. If the solver fails, writes the summary and then throws
/// ConvergenceError. Collective.
void run_linear(MPI_Comm comm, const input::Parameters &parameters,
                const input::CommandLine &command, results::Log &log);

} // namespace curlew::problems
