#pragma once

#include <mpi.h>

namespace curlew::benchmark {

/// What all ranks reach together in a second, as yardsticks for the set-up and the iteration.
struct MachineRates {
  double flops = 0; ///< in BLAS's dgemm
  double bytes = 0; ///< read from memory, by BLAS's ddot
};

/// Collective.
MachineRates measure_machine(MPI_Comm comm);

} // namespace curlew::benchmark
