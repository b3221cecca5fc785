#pragma once

#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/mesh.h>

#include <map>

namespace curlew::mesh {

/// Gives the two sides of a face the same key, also across periodic sides.
class FaceKeys {
public:
  explicit FaceKeys(const Mesh &mesh);

  std::uint64_t operator()(int cell, int face) const;
  bool is_periodic(int cell, int face) const { return orbits.contains({cell, face}); }

private:
  const Mesh &mesh;
  std::map<std::pair<int, int>, GlobalIndex> orbits; ///< by cell and face
};

/// A face near one of its vertices, where it may be curved.
struct FaceCorner {
  FaceCorner(const Cells &mesh, int cell, int face, int vertex);

  Vector3 normal{}; ///< of length 1, out of the cell
  double angle = 0;
};

/// For each node, 1 if it is a vertex of one of these faces on any rank, and else 0. Collective.
std::vector<int> mark_vertices_of_faces(const Mesh &mesh, const EntitySets &faces);

/// The Jacobian determinants of a cell with these nodes, at points next to each of them.
std::vector<double> sample_jacobians(CellType type, int degree, std::span<const Point> nodes);

} // namespace curlew::mesh
