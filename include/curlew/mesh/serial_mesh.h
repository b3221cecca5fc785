#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

/// A face of a cell that belongs to a physical surface.
struct TaggedFace {
  std::array<int, 4> vertices{}; ///< in any order; a triangle's fourth is -1
  int surface = 0;               ///< an index into SerialMesh::surfaces
};

/// A whole mesh as a file gives it: cells may be inverted, and nodes unused.
/// The index of a node or a cell becomes its global id.
struct SerialMesh : Cells {
  std::string name = "the mesh"; ///< for messages

  // The rest is optional.
  std::vector<GlobalIndex> element_numbers; ///< the file's number of each cell, for messages
  std::vector<PhysicalGroup> volumes, surfaces;
  std::vector<std::vector<int>> volume_sets; ///< the combinations of `volumes` that cells are in
  std::vector<int> cell_volume_sets;         ///< for each cell, an index into volume_sets
  std::vector<TaggedFace> tagged_faces;

  std::vector<Motion> motions; ///< between surfaces that the file calls periodic
};

/// As make_mesh(comm, options), with rank 0's `whole` in the place of a file.
Mesh make_mesh(MPI_Comm comm, const Options &options, SerialMesh whole);

} // namespace curlew::mesh
