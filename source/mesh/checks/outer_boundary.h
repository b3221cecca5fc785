#pragma once

#include "box_tree.h"

#include <curlew/mesh/topology.h>

namespace curlew::mesh {

/// A face with no cell behind it, taken as flat.
struct OuterFace {
  int cell = 0;
  int place = 0; ///< among the faces of that cell, in the order of ReferenceCell
  int n_corners = 3;
  std::array<int, 4> vertices{}; ///< anticlockwise as seen from outside
  std::array<Point, 4> corners{};
  Point centre{};
  Vector3 normal{}; ///< outward, of length 1
  double area = 0;
  double radius = 0; ///< from the centre to the farthest corner
  double depth = 0;  ///< of the cell's centre below the face

  /// How far it may stand out of the curved surface on which its corners lie: 0 where the body is
  /// flat or convex.
  double bulge = 0;

  std::span<const int> used_vertices() const { return std::span(vertices).first(n_corners); }
  BoundingBox box() const { return bounding_box(std::span(corners).first(n_corners)); }

  /// The distance of a point from the face's plane, which is positive outside the body.
  double height(const Point &point) const { return dot(point - centre, normal); }

  /// Whether the point lies straight above or below the face.
  bool covers(const Point &point) const;

  double distance(const Point &point) const;
};

struct OuterBoundary {
  std::vector<OuterFace> faces;
  BoxTree tree; ///< of the faces, widened by their bulges and by the reach of a contact
};

/// Surfaces that are nearer than this fraction of a face's radius lie on each other. It allows for
/// a CAD kernel's tolerance and for coordinates in single precision.
inline constexpr double contact_gap = 1e-5;

/// Surfaces also lie on each other if they enter each other's cells by less than this fraction of
/// OuterFace::depth.
inline constexpr double contact_depth = 0.05;

OuterBoundary outer_boundary(const SerialMesh &mesh, const DualGraph &graph);

} // namespace curlew::mesh
