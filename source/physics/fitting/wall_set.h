#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::physics::fitting {

/// The diagonal of the box around some faces. Collective.
double extent_of_faces(const mesh::Mesh &mesh, const mesh::EntitySets &faces);

/// The walls among some faces, in a form that also finds them on a mesh with films or without.
class WallSet {
public:
  /// Collective.
  WallSet(const mesh::Mesh &mesh, const mesh::EntitySets &faces);

  /// The same walls as faces of another mesh, in which they have the same centres. Collective.
  mesh::EntitySets find_in(const mesh::Mesh &mesh) const;

private:
  GlobalIndex key_of(const mesh::Mesh &mesh, int cell, int face) const;

  double resolution = 0; ///< to which the centres are rounded
  std::vector<GlobalIndex> keys;
};

} // namespace curlew::physics::fitting
