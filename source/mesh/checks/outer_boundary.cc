#include "mesh/cells/cell_geometry.h"
#include "mesh/cells/faces.h"
#include "outer_boundary.h"

#include <curlew/mesh/buckets.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace curlew::mesh {
namespace {

OuterFace measure(const SerialMesh &mesh, int cell, int side)
{
  OuterFace face{.cell = cell,
                 .place = side,
                 .n_corners = mesh.reference(cell).n_corners(side),
                 .vertices = face_cycle(mesh, cell, side)};
  face.centre = mean(mesh.nodes, face.used_vertices());
  for (int i = 0; i < face.n_corners; ++i) {
    face.corners[i] = mesh.nodes[face.vertices[i]];
    face.radius = std::max(face.radius, norm(face.corners[i] - face.centre));
  }
  const std::array<Point, 4> &p = face.corners;
  const Vector3 area = 0.5 * cross(p[2] - p[0], p[face.n_corners - 1] - p[1]);
  face.area = norm(area);
  face.normal = (face.area > 0 ? 1 / face.area : 0) * area;
  face.depth = -face.height(mesh.centre(cell));
  return face;
}

/// A facet of radius r on a sphere of radius R is r^2 / 2R from it, and turns by up to 2r / R
/// against the facets at its corners. The estimate is twice what follows, for irregular meshes.
void estimate_bulges(std::size_t n_nodes, std::vector<OuterFace> &faces)
{
  const Buckets<const OuterFace *> faces_at(n_nodes, [&](auto add) {
    for (const OuterFace &face : faces)
      for (const int vertex : face.used_vertices())
        add(vertex, &face);
  });
  for (OuterFace &face : faces) {
    double turn = 0;
    for (const int vertex : face.used_vertices())
      for (const OuterFace *other : faces_at[vertex])
        if (face.height(other->centre) > contact_gap * face.radius)
          turn = std::max(turn, norm(other->normal - face.normal));
    const double warp = std::abs(face.height(face.corners[0]));
    face.bulge = face.radius * std::min(turn, 1.0) / 2 + warp;
  }
}

} // namespace

bool OuterFace::covers(const Point &point) const
{
  for (int i = 0; i < n_corners; ++i) {
    const Vector3 side = corners[(i + 1) % n_corners] - corners[i];
    if (dot(cross(side, point - corners[i]), normal) < -1e-9 * dot(side, side))
      return false;
  }
  return true;
}

double OuterFace::distance(const Point &point) const
{
  if (covers(point))
    return std::abs(height(point));
  double least = std::numeric_limits<double>::max();
  for (int i = 0; i < n_corners; ++i) {
    const Vector3 side = corners[(i + 1) % n_corners] - corners[i], offset = point - corners[i];
    const double along = std::clamp(dot(offset, side) / dot(side, side), 0.0, 1.0);
    least = std::min(least, norm(offset - along * side));
  }
  return least;
}

OuterBoundary outer_boundary(const SerialMesh &mesh, const DualGraph &graph)
{
  std::vector<OuterFace> faces;
  faces.reserve(std::ranges::count(graph.neighbours, DualGraph::boundary));
  for (int slot = 0; slot < std::ssize(graph.neighbours); ++slot)
    if (graph.neighbours[slot] == DualGraph::boundary)
      faces.push_back(measure(mesh, slot / graph.faces_per_cell, slot % graph.faces_per_cell));
  estimate_bulges(mesh.nodes.size(), faces);

  std::vector<BoundingBox> boxes;
  boxes.reserve(faces.size());
  for (const OuterFace &face : faces)
    boxes.push_back(face.box().widened(std::max(face.bulge, contact_depth * face.depth)));
  return {std::move(faces), BoxTree(boxes)};
}

} // namespace curlew::mesh
