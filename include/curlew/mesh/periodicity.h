#pragma once

#include <curlew/input/location.h>
#include <curlew/linalg/vector3.h>
#include <curlew/parallel/collectives.h>

#include <array>
#include <string>
#include <vector>

namespace curlew::mesh {

/// A rotation about the origin, and then a translation.
struct Motion {
  Matrix3 rotation{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Vector3 shift{};

  Vector3 turn(const Vector3 &vector) const { return product(rotation, vector); }
  Point operator()(const Point &point) const { return turn(point) + shift; }
  bool operator==(const Motion &) const = default;
};

/// Two sides of a mesh, with u(motion(x)) = sign * motion.turn(u(x)) for each x on the first.
struct PeriodicPair {
  std::array<std::string, 2> names;
  int sign = 1;
  input::Location location;

  // These are set once there is a mesh.
  std::array<std::vector<int>, 2> surfaces{}; ///< indices into Mesh::surfaces
  Motion motion{};
};

/// A vertex, an edge or a face of a cell that lies on a periodic side. Those that the motions take
/// into each other make an *orbit*, and share their unknowns.
struct Image {
  int cell = 0;
  int dimension = 0, index = 0; ///< as in EntitySet::of()
  /// The sign of its unknowns, relative to the orbit's. Zero if they must be their own opposites,
  /// as on the axis of an antiperiodic sector.
  int sign = 1;
  GlobalIndex orbit = 0;
};

struct Periodicity {
  /// The number of ids that are set aside for the vertices of one orbit.
  static constexpr GlobalIndex most_images = 16;

  std::vector<PeriodicPair> pairs; ///< the same on all ranks
  std::vector<Image> images;       ///< ascending by cell

  bool empty() const { return pairs.empty(); }

  /// What the ids of a vertex and of its images have in common. The ends of all edges of an orbit
  /// have their ids in the same order.
  GlobalIndex common_id(GlobalIndex vertex_id) const
  {
    return empty() ? vertex_id : vertex_id - vertex_id % most_images;
  }
};

/// Words for the log, such as "a rotation by 45 degrees about (0, 0, 1)".
std::string describe(const Motion &motion);

} // namespace curlew::mesh
