#include "slit.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::device {
namespace {

/// The line through the middle of the wall, along the period.
struct Axis {
  Point origin{};
  Vector3 direction{}; ///< of length 1

  Vector3 radius(const Point &point) const
  {
    return point - origin - dot(point - origin, direction) * direction;
  }

  /// The angle about the axis from one point to another, from -pi to pi.
  double angle(const Point &from, const Point &to) const
  {
    const Vector3 a = radius(from), b = radius(to);
    return std::atan2(dot(cross(a, b), direction), dot(a, b));
  }
};

/// The centre of the face that is farthest from the axis. A slight bias decides between equals.
Point farthest_centre(MPI_Comm comm, std::span<const Wall> faces, const Axis &axis)
{
  double farthest = -HUGE_VAL;
  std::vector<Point> centre(1);
  for (const Wall &wall : faces)
    if (const double distance = norm(axis.radius(wall.centre)) +
                                1e-4 * dot(wall.centre - axis.origin, {0.83, 0.47, 0.29});
        distance > farthest) {
      farthest = distance;
      centre[0] = wall.centre;
    }
  const bool has_it = parallel::max(comm, farthest) == farthest;
  parallel::broadcast(comm, centre, parallel::max(comm, has_it ? parallel::rank(comm) : 0));
  return centre[0];
}

} // namespace

mesh::EntitySets slit_along_period(const mesh::Mesh &mesh, std::span<const Wall> faces,
                                   const Vector3 &period)
{
  mesh::EntitySets slit(mesh.n_cells());
  const Axis axis{centroid_of(mesh.comm, faces), 1 / norm(period) * period};
  const Point start = farthest_centre(mesh.comm, faces, axis);

  // The slit has the faces that the half plane from the axis through `start` cuts. That plane is
  // turned by a hair, so that no vertex lies in it.
  for (const Wall &wall : faces) {
    const std::span<const int> vertices = mesh.vertices_of(wall.cell);
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    for (const int corner : mesh.reference(wall.cell).corners(wall.face)) {
      const double angle = axis.angle(start, mesh.nodes[vertices[corner]]) + 1e-5;
      least = std::min(least, angle);
      greatest = std::max(greatest, angle);
    }
    if (least < 0 && greatest >= 0 && greatest - least < std::numbers::pi)
      slit[wall.cell].add_face(wall.face);
  }
  return slit;
}

} // namespace curlew::physics::device
