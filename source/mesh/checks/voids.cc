// Each connected piece of the outer boundary is a closed shell. By Gauss's theorem it holds the
// volume (1/3) sum of (x - x0) . n A, which is negative if its normals point into it. In a section,
// the like sum over the lengths of the sides gives the area.

#include "bodies.h"
#include "mesh/cells/faces.h"

#include <curlew/linalg/disjoint_sets.h>

#include <algorithm>
#include <map>
#include <set>

namespace curlew::mesh {
namespace {

/// For each face, the lowest vertex of its shell.
std::vector<int> label_shells(std::size_t n_nodes, std::span<const OuterFace> faces)
{
  linalg::DisjointSets shells(static_cast<int>(n_nodes));
  for (const OuterFace &face : faces)
    for (const int vertex : face.used_vertices())
      shells.join(face.vertices[0], vertex);
  std::vector<int> labels;
  labels.reserve(faces.size());
  for (const OuterFace &face : faces)
    labels.push_back(shells.lowest(face.vertices[0]));
  return labels;
}

std::vector<int> surfaces_of_face(const OuterFace &face, std::span<const SurfaceFace> surface_faces)
{
  std::vector<int> surfaces;
  for (const SurfaceFace &tagged : surface_faces_of(surface_faces, face.cell))
    if (tagged.face == face.place)
      surfaces.push_back(tagged.surface);
  return surfaces;
}

} // namespace

std::vector<Void> find_voids(const SerialMesh &mesh, std::span<const OuterFace> faces,
                             std::span<const SurfaceFace> surface_faces)
{
  struct Shell {
    const OuterFace *first = nullptr;
    double volume = 0;
    std::set<std::vector<int>> surfaces{};
  };
  const std::vector<int> labels = label_shells(mesh.nodes.size(), faces);
  std::map<int, Shell> shells;
  for (std::size_t index = 0; index < faces.size(); ++index) {
    const OuterFace &face = faces[index];
    Shell &shell = shells.try_emplace(labels[index], Shell{.first = &face}).first->second;
    const double measure =
        mesh.kinds.is_section() ? face.area / (2 * std::abs(face.corners[0][2])) : face.area;
    shell.volume -= face.height(shell.first->centre) * measure / mesh.kinds.dimension();
    shell.surfaces.insert(surfaces_of_face(face, surface_faces));
  }

  std::vector<Void> voids;
  for (const auto &[label, shell] : shells)
    if (shell.volume < 0)
      voids.push_back({-shell.volume,
                       describe_cell(mesh, shell.first->cell),
                       {shell.surfaces.begin(), shell.surfaces.end()}});
  return voids;
}

} // namespace curlew::mesh
