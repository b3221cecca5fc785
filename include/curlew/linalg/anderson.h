#pragma once

#include <mpi.h>

#include <deque>
#include <span>
#include <vector>

namespace curlew::linalg {

/// Anderson's acceleration of the iteration x = x + f(x). The next x is the combination of the last
/// few steps' results whose f is least.
class Anderson {
public:
  explicit Anderson(MPI_Comm the_comm, std::size_t the_depth = 8) : comm(the_comm), depth(the_depth)
  {
  }

  /// Replaces x by the next iterate, given f(x). Each rank has its own entries. The weights
  /// multiply their squares in the norm, and may change from step to step. No entry ends more than
  /// `farthest` from x + f. Collective.
  void advance(std::span<double> x, std::span<const double> f, std::span<const double> weights,
               double farthest);

private:
  struct Step {
    std::vector<double> f, result;
  };

  MPI_Comm comm;
  std::size_t depth;
  std::deque<Step> steps;
};

} // namespace curlew::linalg
