#pragma once

#include <curlew/linalg/vector3.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace curlew::physics {

/// The change of B relative to B, in the L2 norm of each material with a curve. A small piece of
/// iron has next to none of the energy, and must converge all the same.
class IronChanges {
public:
  explicit IronChanges(int n_materials) : changes(n_materials), fields(n_materials) {}

  void add(int material, double weight, const Vector3 &B, const Vector3 &change)
  {
    constexpr double slight_field = 1e-3; // T; below it any curve is as good as straight
    changes[material] += weight * dot(change, change);
    fields[material] += weight * (dot(B, B) + dot(change, change) + slight_field * slight_field);
  }

  /// Collective.
  double largest(MPI_Comm comm) &&
  {
    parallel::reduce<double>(comm, changes, MPI_SUM);
    parallel::reduce<double>(comm, fields, MPI_SUM);
    double square = 0;
    for (std::size_t m = 0; m < fields.size(); ++m)
      if (fields[m] > 0)
        square = std::max(square, changes[m] / fields[m]);
    return std::sqrt(square);
  }

private:
  std::vector<double> changes, fields;
};

} // namespace curlew::physics
