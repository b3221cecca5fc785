#pragma once

#include <curlew/linalg/vector3.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace curlew::mesh {

/// The smallest box along the axes that holds some points. It is empty until one is added, and
/// its middle and its diagonal are not finite until then.
struct BoundingBox {
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void add(const Point &point) { add(BoundingBox{point, point}); }

  void add(const BoundingBox &other)
  {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], other.low[axis]);
      high[axis] = std::max(high[axis], other.high[axis]);
    }
  }

  /// Widens the box to the points of all ranks. Collective.
  void reduce(MPI_Comm comm)
  {
    parallel::reduce<double>(comm, low, MPI_MIN);
    parallel::reduce<double>(comm, high, MPI_MAX);
  }

  Point middle() const { return 0.5 * (low + high); }
  double diagonal() const { return norm(high - low); }

  BoundingBox widened(double margin) const
  {
    return {low - Vector3{margin, margin, margin}, high + Vector3{margin, margin, margin}};
  }

  bool meets(const BoundingBox &other) const
  {
    return low[0] <= other.high[0] && other.low[0] <= high[0] && low[1] <= other.high[1] &&
           other.low[1] <= high[1] && low[2] <= other.high[2] && other.low[2] <= high[2];
  }
};

inline BoundingBox bounding_box(std::span<const Point> points)
{
  BoundingBox box;
  for (const Point &point : points)
    box.add(point);
  return box;
}

/// The box around the points of all ranks. Collective.
inline BoundingBox bounding_box(MPI_Comm comm, std::span<const Point> points)
{
  BoundingBox box = bounding_box(points);
  box.reduce(comm);
  return box;
}

/// The cube around some points that has their bounding box's lowest corner and longest side.
class BoundingCube {
public:
  explicit BoundingCube(std::span<const Point> points) : box(bounding_box(points))
  {
    for (int axis = 0; axis < 3; ++axis)
      half_side = std::max(half_side, half_offset(box.high, axis));
  }

  /// A point's coordinate within the cube, from 0 to 1.
  double coordinate(const Point &point, int axis) const
  {
    return half_offset(point, axis) / half_side;
  }

private:
  /// Half of the offset from the lowest corner, which cannot overflow as the whole could.
  double half_offset(const Point &point, int axis) const
  {
    return point[axis] / 2 - box.low[axis] / 2;
  }

  BoundingBox box;
  double half_side = std::numeric_limits<double>::min();
};

} // namespace curlew::mesh
