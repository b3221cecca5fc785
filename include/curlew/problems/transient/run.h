#pragma once

#include <curlew/fem/space.h>
#include <curlew/input/command_line.h>
#include <curlew/input/parameters.h>
#include <curlew/results/log.h>

/// All functions are collective.
namespace curlew::problems {

/// Throws InputError for a formula that is out of range in the first step.
void check_transient(const fem::Space &space, const input::Settings &settings);

/// Solves mu dH/dt + curl(rho curl H) = f and writes the results into the command's folder. Bad
/// input leaves the files of an earlier run as they are. If a step fails or a signal arrives,
/// writes a checkpoint and the summary, and then throws ConvergenceError or Error.
void run_transient(MPI_Comm comm, const input::Parameters &parameters,
                   const input::CommandLine &command, results::Log &log);

} // namespace curlew::problems
