#pragma once

#include <curlew/mesh/mesh.h>

#include <string>
#include <vector>

namespace curlew::physics::device {

/// A face of the outer boundary that is not periodic. It is taken to be flat between its corners.
struct Wall {
  static constexpr int on_no_plane = -1;

  int cell = 0, face = 0;
  Point centre{};
  Vector3 normal{}; ///< of length 1, out of the mesh
  double area = 0;
  int plane = on_no_plane; ///< an index into Walls::planes
};

struct Plane {
  Point point{};
  Vector3 normal{}; ///< of length 1, out of the mesh
  std::string name; ///< such as "x = 0.1"
  int mirror = -1;  ///< an index into mesh::Symmetry::mirrors, if it is one
  bool is_axis = false;
};

/// The outer boundary, sorted into the planes that could be planes of symmetry, and the rest.
struct Walls {
  std::vector<Wall> faces;   ///< this rank's, by cell and within a cell by face
  std::vector<Plane> planes; ///< the same on all ranks, and for any number of them

  /// The faces that pass a test, as a set for each of the mesh's cells.
  template <typename Test>
  mesh::EntitySets where(const mesh::Mesh &mesh, Test test) const
  {
    mesh::EntitySets sets(mesh.n_cells());
    for (const Wall &wall : faces)
      if (test(wall))
        sets[wall.cell].add_face(wall.face);
    return sets;
  }
};

/// Measures these faces of the outer boundary. They are not yet assigned to any plane.
std::vector<Wall> measure_faces(const mesh::Mesh &mesh, const mesh::EntitySets &faces);

/// The centroid of the faces of all ranks. Collective.
Point centroid_of(MPI_Comm comm, std::span<const Wall> faces);

/// Sorts the outer boundary into planes. A plane of symmetry is about as large as the model looks
/// from its direction, whereas a facet of a curved wall is much smaller. Only the large planes are
/// listed, and there are at most fifteen. Collective.
Walls find_walls(const mesh::Mesh &mesh);

} // namespace curlew::physics::device
