#include "faces_behind.h"
#include "mesh/hash.h"
#include "mesh/layers/face_geometry.h"

#include <curlew/mesh/films.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/directory.h>

#include <functional>
#include <set>

namespace curlew::mesh {
namespace {

/// Calls visit(side, material behind it) for each face that has a cell behind it. The value of a
/// side is the material of its own cell. Collective.
template <typename Visitor>
void for_each_material_behind(const Mesh &mesh, const EntitySets &faces, Visitor visit)
{
  std::vector<FaceValue> sides;
  for_each_face(mesh, faces, [&](int cell, int face) {
    sides.push_back({cell, face, mesh.materials[cell]});
  });
  const std::vector<int> behind = values_behind(mesh, sides);
  for (std::size_t k = 0; k < sides.size(); ++k)
    if (behind[k] >= 0)
      visit(sides[k], behind[k]);
}

} // namespace

// Each side adds its value plus one to a sum. Without its own share, and less one, that sum is the
// other value, or -1 if there is none.
std::vector<int> values_behind(const Mesh &mesh, std::span<const FaceValue> faces)
{
  const FaceKeys face_keys(mesh);
  std::vector<GlobalIndex> keys(faces.size());
  std::vector<int> sums(faces.size());
  for (std::size_t k = 0; k < faces.size(); ++k) {
    keys[k] = as_key(face_keys(faces[k].cell, faces[k].face));
    sums[k] = faces[k].value + 1;
  }
  parallel::combine_by_key(mesh.comm, keys, sums, std::plus());
  for (std::size_t k = 0; k < faces.size(); ++k)
    sums[k] -= faces[k].value + 2;
  return sums;
}

EntitySets faces_between(const Mesh &mesh, const EntitySets &faces,
                         const std::function<bool(int, int)> &test)
{
  EntitySets found(mesh.n_cells());
  for_each_material_behind(mesh, faces, [&](const FaceValue &side, int behind) {
    if (test(side.value, behind) || test(behind, side.value))
      found[side.cell].add_face(side.face);
  });
  return found;
}

std::vector<std::array<int, 2>> materials_beside(const Mesh &mesh, const EntitySets &faces)
{
  std::set<std::array<int, 2>> pairs;
  for_each_material_behind(mesh, faces, [&](const FaceValue &side, int behind) {
    if (side.value <= behind)
      pairs.insert({side.value, behind});
  });
  for (const auto &pair :
       parallel::gather_everywhere(mesh.comm, std::vector(pairs.begin(), pairs.end())))
    pairs.insert(pair);
  return {pairs.begin(), pairs.end()};
}

} // namespace curlew::mesh
