#pragma once

#include <curlew/linalg/vector3.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <limits>
#include <span>

namespace curlew::mesh {

/// The smallest box along the axes that holds some points. It is empty until one is added.
struct BoundingBox {
  static constexpr double huge = std::numeric_limits<double>::max();
  Point low{huge, huge, huge}, high{-huge, -huge, -huge};

  void add(const Point &point) { add(BoundingBox{point, point}); }

  void add(const BoundingBox &other)
  {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], other.low[axis]);
      high[axis] = std::max(high[axis], other.high[axis]);
    }
  }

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
  parallel::reduce<double>(comm, box.low, MPI_MIN);
  parallel::reduce<double>(comm, box.high, MPI_MAX);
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
