#pragma once

#include <curlew/fem/boundary_values.h>

/// Integrals of a field of an edge space over its support. Collective; the functions given may
/// throw on some ranks only.
namespace curlew::fem {

struct Errors {
  double l2 = 0;   ///< the L2 norm of the error of u
  double curl = 0; ///< the L2 norm of the error of curl u
};

/// The curl of `exact` comes from difference quotients within each cell.
Errors errors(const Space &space, const Field &field, const VectorFunction &exact);

/// The integral of f . u.
double work(const Space &space, const Field &field, const VectorFunction &f);

} // namespace curlew::fem
