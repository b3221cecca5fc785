#pragma once

#include "closed_forms.h"
#include "options.h"

#include <curlew/mesh/periodicity.h>

namespace curlew::physics::motion {

/// The rotation about a vector, by an angle in radians that is the vector's length.
Matrix3 rotation_by(const Vector3 &axis_times_angle);

/// A magnet at one time.
class Pose {
public:
  /// With `is_endless`, a box goes on for ever along z. Throws InputError for a formula that is not
  /// finite at this time.
  Pose(const Magnet &magnet, double time, bool is_endless = false);

  const Point &centre() const { return placement.shift; }
  const Vector3 &remanence() const { return turned_remanence; }

  /// The distance from the centre to a corner, and the shortest side.
  double reach() const;
  double least_side() const;

  MagnetSample field(const Point &point) const;

  /// The distance from the magnet, which is negative inside, and its gradient. It is a convex
  /// function of the point.
  struct Distance {
    double value = 0;
    Vector3 gradient{};
  };
  Distance distance(const Point &point) const;

  /// A point of a quadrature on the surface, with the flux of the remanence through its part.
  struct Pole {
    Point point;
    double flux = 0; ///< in Wb; per metre if the magnet is endless
  };
  /// The poles on the magnet's surface. The cells of their quadrature are divided until they are
  /// smaller than `distance_to_source`, which is the distance to the edges of what acts on the
  /// magnet.
  std::vector<Pole> poles(const std::function<double(const Point &)> &distance_to_source) const;

  /// The distance to the nearest edge, where alone the field is singular.
  double distance_to_edges(const Point &point) const;

private:
  Point to_own_frame(const Point &point) const;

  /// By how much a point of the own frame lies beyond each pair of faces. A cylinder has its mantle
  /// first and its ends last.
  Vector3 excess(const Point &own) const;

  bool is_box, endless;
  Vector3 half_sides{};   ///< a cylinder has its radius twice
  mesh::Motion placement; ///< from its own frame, in which a cylinder lies along z
  Vector3 own_remanence{}, turned_remanence{};
};

/// The poses of all magnets at one time, for a mesh of this kind.
std::vector<Pose> poses_at(std::span<const Magnet> magnets, double time, mesh::Section section);

/// The sum of their fields.
MagnetSample field_of(std::span<const Pose> poses, const Point &point);

} // namespace curlew::physics::motion
