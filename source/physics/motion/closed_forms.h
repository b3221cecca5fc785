#pragma once

#include <curlew/linalg/vector3.h>

/// What moves: magnets that are not meshed, and conductors that turn. docs/internals/motion.md has
/// the mathematics.
namespace curlew::physics::motion {

/// The field of a uniform remanence in vacuum, at one point.
struct MagnetSample {
  Vector3 B{}; ///< T
  Vector3 H{}; ///< A/m
  Vector3 A{}; ///< with curl A = B and no divergence, in T m

  MagnetSample &operator+=(const MagnetSample &more)
  {
    return *this = {B + more.B, H + more.H, A + more.A};
  }
};

// Each body has its centre at the origin. On an edge B grows without bound, and is cut off there.

/// The cylinder has its axis and its remanence along z.
MagnetSample field_of_cylinder(double radius, double half_height, double remanence,
                               const Point &point);

/// The box has its edges along the axes.
MagnetSample field_of_box(const Vector3 &half_sides, const Vector3 &remanence, const Point &point);

/// A box without end along z, whose remanence is across z.
MagnetSample field_of_bar(const Vector3 &half_sides, const Vector3 &remanence, const Point &point);

} // namespace curlew::physics::motion
