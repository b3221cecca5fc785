#pragma once

#include <curlew/input/expression.h>
#include <curlew/materials/bh_curve.h>
#include <curlew/materials/site.h>

namespace curlew::materials {

/// Throws InputError unless a material's curve and its Remanence have one meaning together. A
/// demagnetisation curve needs a direction, and a magnet cannot have a curve of iron.
void check_remanence(const input::VectorExpression &given, const BHCurve &curve,
                     const input::Location &curve_location);

/// Br in tesla at a point of a material, whose curve may be null. A demagnetisation curve gives the
/// magnitude, and the formulas only the direction. Throws InputError, on this rank only, if they
/// are not finite, or if their length is neither 1 nor the curve's remanence.
Vector3 remanence_at(const input::VectorExpression &given, const BHCurve *curve, const Site &site);

} // namespace curlew::materials
