#pragma once

#include "reference_shapes.h"

/// The degrees of freedom of Nedelec's element. Moments are integrated exactly up to `degree`.
namespace curlew::fem {

/// Linear functions of a field u on one entity: the sums over some points of test . u.
struct Moments {
  int count = 0;
  std::vector<Vector3> points;
  std::vector<Vector3> tests; ///< [moment + count * point]

  /// A column for each of these functions, which are tabulated at the points.
  std::vector<double> of(const Tabulation &table, int first, int end) const;
};

Moments edge_moments(const Chart &chart, int order, int degree);
Moments face_moments(const Chart &chart, int n_corners, int order, int degree);
Moments interior_moments(const Element &element, int degree);

} // namespace curlew::fem
