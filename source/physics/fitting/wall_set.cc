#include "depths.h"
#include "wall_set.h"

#include <curlew/mesh/bounding_box.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/directory.h>

#include <cmath>

namespace curlew::physics::fitting {

double extent_of_faces(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  mesh::BoundingBox extent;
  for_each_face(mesh, faces, [&](int cell, int face) {
    for (const int vertex : cycle_of(mesh, cell, face)) {
      const auto &[x, y, z] = mesh.nodes[mesh.vertices_of(cell)[vertex]];
      extent.add(Point{x, y, mesh.kinds.is_section() ? 0 : z});
    }
  });
  extent.reduce(mesh.comm);
  return extent.diagonal();
}

WallSet::WallSet(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
    : resolution(1e-11 * rounded(extent_of_faces(mesh, mesh.outer_faces)))
{
  for_each_face(mesh, mesh::walls(mesh), [&](int cell, int face) {
    if (faces[cell].has_face(face))
      keys.push_back(key_of(mesh, cell, face));
  });
}

// The grid is shifted, so that no round number lies on the border between two of its cells.
GlobalIndex WallSet::key_of(const mesh::Mesh &mesh, int cell, int face) const
{
  std::uint64_t key = 0;
  for (const double x : mesh::FlatFace(mesh, cell, face).centre)
    key = parallel::scramble(key + std::llround(x / resolution + 0.137));
  return static_cast<GlobalIndex>(key >> 1);
}

mesh::EntitySets WallSet::find_in(const mesh::Mesh &mesh) const
{
  const mesh::EntitySets walls = mesh::walls(mesh);
  std::vector<GlobalIndex> asked;
  for_each_face(mesh, walls,
                [&](int cell, int face) { asked.push_back(key_of(mesh, cell, face)); });
  const std::vector<char> is_member = parallel::are_offered(mesh.comm, asked, keys);
  mesh::EntitySets faces(mesh.n_cells());
  for_each_face(mesh, walls, [&, k = std::size_t{0}](int cell, int face) mutable {
    if (is_member[k++] != 0)
      faces[cell].add_face(face);
  });
  return faces;
}

} // namespace curlew::physics::fitting
