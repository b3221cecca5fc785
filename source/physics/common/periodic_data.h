#pragma once

#include <curlew/fem/space.h>
#include <curlew/input/expression.h>

/// Data must repeat as the solution does. All functions are collective, and throw InputError.
namespace curlew::physics {

/// Checks a field that fills the mesh.
void require_periodic_field(const mesh::Mesh &mesh, const input::VectorExpression &field,
                            double time);

/// Checks a field that is imposed only where the space is fixed, which meets the periodic sides in
/// some edges.
void require_periodic_trace(const fem::Space &space, const input::VectorExpression &field,
                            double time);

} // namespace curlew::physics
