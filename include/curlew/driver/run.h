#pragma once

#include <curlew/driver/simulation.h>

/// The one way from a case to its results. All functions are collective.
namespace curlew::driver {

/// Solves the case. Without a destination, no file is written. Throws as Simulation::run() does.
Results run(MPI_Comm comm, const Case &to_solve, results::Log &log,
            const std::optional<Destination> &destination = {});

/// The dry run of --check: finds what is wrong with the input, and estimates the memory.
void check(MPI_Comm comm, const Case &to_solve, results::Log &log);

} // namespace curlew::driver
