#include "machine.h"

#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>
#include <vector>

extern "C" {
void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
            const double *, const int *, const double *, const int *, const double *, double *,
            const int *, std::size_t, std::size_t);
double ddot_(const int *, const double *, const int *, const double *, const int *);
}

namespace curlew::benchmark {
namespace {

/// The best of a few attempts, with all ranks at work at once.
template <typename Work>
double best_rate(MPI_Comm comm, double amount, const Work &work)
{
  double shortest = HUGE_VAL;
  for (int attempt = 0; attempt < 3; ++attempt) {
    MPI_Barrier(comm);
    const double start = MPI_Wtime();
    work();
    shortest = std::min(shortest, parallel::max(comm, MPI_Wtime() - start));
  }
  return parallel::size(comm) * amount / shortest;
}

} // namespace

MachineRates measure_machine(MPI_Comm comm)
{
  constexpr int order = 1000, length = 1 << 24, step = 1; // the vectors far exceed the caches
  const double one = 1;
  std::vector<double> x(length, 1.0), y(length, 1.0);
  return {best_rate(comm, 2.0 * order * order * order,
                    [&] {
                      dgemm_("N", "T", &order, &order, &order, &one, x.data(), &order, x.data(),
                             &order, &one, y.data(), &order, 1, 1);
                    }),
          best_rate(comm, 2.0 * length * sizeof(double),
                    [&] { ddot_(&length, x.data(), &step, y.data(), &step); })};
}

} // namespace curlew::benchmark
