#pragma once

#include "interpolant.h"

#include <curlew/input/expression.h>

#include <memory>
#include <optional>

namespace curlew::physics::device {

/// The applied B at a time, in tesla. The function is empty if there is none. Sources outside the
/// mesh leave a field without divergence or curl in it. Collective; throws InputError for formulas
/// that have either.
fem::VectorFunction applied_field(const fem::Space &space,
                                  const std::optional<input::VectorExpression> &formulas,
                                  double time = 0);

/// The interpolant of a potential of B, in the cells in which the edge space cannot hold B itself.
/// Collective.
std::shared_ptr<const Interpolant>
interpolate_potential(const fem::Space &space, const fem::VectorFunction &B, bool is_uniform);

} // namespace curlew::physics::device
