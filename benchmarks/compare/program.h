#pragma once

#include <curlew/driver/case.h>

#include <functional>
#include <string>

/// What the programs that time a solver share.
namespace curlew::benchmark {

/// Returns the members of a JSON record.
using Comparison = std::string(MPI_Comm comm, const std::string &solver, driver::Case &to_solve);

/// Reads `SOLVER FILE.prm [--set KEY=VALUE]...`, and prints the record as one line.
int run_program(int argc, char **argv, Comparison &compare);

/// The wall time of collective work.
double seconds_of(MPI_Comm comm, const std::function<void()> &work);

} // namespace curlew::benchmark
