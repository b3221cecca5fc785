#pragma once

#include <curlew/mesh/serial_mesh.h>

namespace curlew::mesh {

/// The cell behind each face of each cell.
struct DualGraph {
  static constexpr int boundary = -1, no_face = -2;

  int faces_per_cell = 4;

  /// The neighbour, or one of the two constants above, at [cell * faces_per_cell + face].
  std::vector<int> neighbours;

  int n_cells() const { return static_cast<int>(neighbours.size() / faces_per_cell); }

  std::span<const int> of(int cell) const
  {
    const std::size_t count = faces_per_cell;
    return {neighbours.data() + count * cell, count};
  }
};

/// The vertices, the edges or the faces of some cells, numbered from zero.
struct EntityNumbers {
  int per_cell = 0;
  std::vector<int> by_slot; ///< [cell * per_cell + entity]; -1 where a cell has fewer
  int count = 0;

  int of(std::size_t cell, int entity) const { return by_slot[cell * per_cell + entity]; }
};

/// Mirrors the inverted cells. Throws InputError for one that is flat or tangled.
void orient_cells(SerialMesh &mesh);

/// Finds the neighbours of oriented cells. Throws InputError if cells overlap at a face, or more
/// than two share it.
DualGraph connect_cells(const SerialMesh &mesh);

/// Finds the neighbours without any check. If several finer cells lie behind a face, it gives one.
DualGraph find_neighbours(const Cells &mesh);

/// The mean of each cell's vertices.
std::vector<Point> cell_centres(const Cells &mesh);

// A hanging entity has the number of the one that it stands for. Vertices and faces are numbered in
// the order in which the cells meet them.
EntityNumbers number_vertices(const Cells &mesh);
EntityNumbers number_edges(const Cells &mesh);
EntityNumbers number_faces(const Cells &mesh);

} // namespace curlew::mesh
