#include "bodies.h"

#include <algorithm>

namespace curlew::mesh {
namespace {

/// Whether the centre or a corner of `face` lies on `other`, with their cells on opposite sides.
/// Two meshes of a curved surface may meet at their corners alone.
bool lies_on(const OuterFace &face, const OuterFace &other)
{
  constexpr double opposite_cosine = -0.9; // The normals are opposite to within 26 degrees.
  if (dot(face.normal, other.normal) > opposite_cosine)
    return false;
  const double below = contact_depth * std::min(face.depth, other.depth);
  const double above = std::min(below, contact_gap * std::min(face.radius, other.radius));
  const auto is_on = [&](const Point &point, double lowest) {
    return lowest <= other.height(point) && other.height(point) <= above && other.covers(point);
  };
  for (int i = 0; i < face.n_corners; ++i)
    if (std::ranges::count(other.vertices, face.vertices[i]) == 0 && is_on(face.corners[i], -above))
      return true;
  return is_on(face.centre, -below);
}

} // namespace

std::vector<Contact> find_contacts(const OuterBoundary &boundary)
{
  std::vector<Contact> contacts;
  for (int index = 0; index < std::ssize(boundary.faces); ++index) {
    const OuterFace &face = boundary.faces[index];
    boundary.tree.any_of(face.box(), [&](int other) {
      if (!lies_on(face, boundary.faces[other]))
        return false;
      contacts.push_back({index, boundary.faces[other].cell});
      contacts.push_back({other, face.cell});
      return true;
    });
  }
  return contacts;
}

} // namespace curlew::mesh
