#include "mesh/cells/small_matrices.h"

#include <curlew/mesh/periodicity.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::mesh {

std::string describe(const Motion &motion)
{
  const auto rounded = [](Vector3 vector, double scale) {
    for (double &x : vector)
      x = std::abs(x) < 1e-6 * scale ? 0 : x;
    return fmt::format("({:.5g})", fmt::join(vector, ", "));
  };
  const Matrix3 &r = motion.rotation;
  const Vector3 twice_sine = axial_vector(r);
  const double angle = rotation_angle(r);
  if (angle < 1e-6)
    return "a translation by " + rounded(motion.shift, norm(motion.shift));

  Vector3 axis = twice_sine;
  if (angle > 3) // the columns of R + I all lie along the axis
    axis = std::ranges::max(sum_of(r, identity_matrix), {}, norm);
  axis = std::copysign(1.0, dot(axis, twice_sine)) * normalised(axis);
  const Vector3 advance = dot(motion.shift, axis) * axis;
  std::string text = fmt::format("a rotation by {:.5g} degrees about {}",
                                 angle * 180 / std::numbers::pi, rounded(axis, 1));
  if (norm(advance) > 1e-6 * norm(motion.shift) && norm(advance) > 1e-12)
    text += " and a translation by " + rounded(advance, norm(advance));
  return text;
}

} // namespace curlew::mesh
