#include "mesh/cells/faces.h"
#include "tagged_faces.h"

#include <curlew/mesh/buckets.h>

#include <algorithm>
#include <unordered_set>

namespace curlew::mesh {

EntitySets find_outer_faces(const DualGraph &graph)
{
  EntitySets faces(graph.n_cells());
  for (int cell = 0; cell < std::ssize(faces); ++cell)
    for (int face = 0; face < graph.faces_per_cell; ++face)
      if (graph.of(cell)[face] == DualGraph::boundary)
        faces[cell].add_face(face);
  return faces;
}

std::vector<SurfaceFace> find_surface_faces(SerialMesh &mesh)
{
  std::vector<char> is_tagged(mesh.nodes.size());
  const Buckets<TaggedFace> by_highest_vertex(mesh.nodes.size(), [&](auto add) {
    for (TaggedFace tagged : mesh.tagged_faces) {
      std::ranges::sort(tagged.vertices);
      add(tagged.vertices.back(), tagged);
      for (const int vertex : tagged.vertices)
        if (vertex >= 0)
          is_tagged[vertex] = 1;
    }
  });

  std::vector<SurfaceFace> found;
  std::unordered_set<const TaggedFace *> matched;
  const auto may_be_tagged = [&](int vertex) { return vertex < 0 || is_tagged[vertex] != 0; };
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      std::array<int, 4> vertices = face_cycle(mesh, cell, face);
      if (!std::ranges::all_of(vertices, may_be_tagged))
        continue;
      std::ranges::sort(vertices);
      for (const TaggedFace &tagged : by_highest_vertex[vertices.back()])
        if (tagged.vertices == vertices) {
          found.push_back({cell, face, tagged.surface});
          matched.insert(&tagged);
        }
    }
  }
  for (std::size_t vertex = 0; vertex < mesh.nodes.size(); ++vertex)
    for (const TaggedFace &tagged : by_highest_vertex[vertex])
      mesh.surfaces[tagged.surface].has_loose_faces |= !matched.contains(&tagged);
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

} // namespace curlew::mesh
