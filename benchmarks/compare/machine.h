#pragma once

#include <mpi.h>

namespace curlew::benchmark {

/// The rates per second of all ranks together. They are yardsticks for the set-up and the
/// iteration.
struct MachineRates {
  double flops = 0; ///< in BLAS's dgemm
  double bytes = 0; ///< read from memory, by BLAS's ddot
};

/// Measures the rates. This is collective.
MachineRates measure_machine(MPI_Comm comm);

} // namespace curlew::benchmark
