#pragma once

#include <curlew/linalg/vector3.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics {

/// The smallest box along the axes around some points, which may lie on several ranks. Without any
/// points, its middle and its diagonal are not finite.
class Extent {
public:
  void add(const Point &point)
  {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }

  /// Widens the box to the points of all ranks. Collective.
  void reduce(MPI_Comm comm)
  {
    parallel::reduce<double>(comm, low, MPI_MIN);
    parallel::reduce<double>(comm, high, MPI_MAX);
  }

  Point middle() const { return 0.5 * (low + high); }
  double diagonal() const { return norm(high - low); }

private:
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
};

} // namespace curlew::physics
