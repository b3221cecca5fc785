#pragma once

#include "blocks.h"

#include <curlew/mesh/serial_mesh.h>

namespace curlew::mesh {

/// A box of hexahedra after its refinements. It computes each vertex on demand, and so stores
/// nothing that grows with the mesh. Vertices and cells are numbered lexicographically, with x
/// running fastest.
class Box {
public:
  /// The refined cells along each axis must fit an `int`.
  explicit Box(GeometryOptions mesh_options);

  const Counts &cells() const { return n_cells; }
  Point vertex(const Counts &index) const;
  GlobalIndex vertex_id(const Counts &index) const;
  GlobalIndex cell_id(const Counts &index) const;

  std::uint64_t fingerprint() const;

  /// Whether a cell lies at this side of the box, from 0 for xmin to 5 for zmax.
  bool touches_side(const Counts &cell, int side) const
  {
    return cell[side / 2] == (side % 2 == 0 ? 0 : n_cells[side / 2] - 1);
  }

  /// Throws InputError if the distortion has tangled one of these cells.
  void require_sound(std::span<const Point> nodes, std::span<const int> cell_nodes) const;

private:
  Point unrefined_vertex(const Counts &index) const;
  double coordinate(int axis, int index) const;

  GeometryOptions options;
  Counts n_cells{};
};

/// The index of a cell's vertex.
inline Counts corner(const Counts &cell, int vertex)
{
  return {cell[0] + (vertex & 1), cell[1] + (vertex >> 1 & 1), cell[2] + (vertex >> 2)};
}

/// The face of a hexahedron that looks towards each side, from xmin to zmax.
inline constexpr std::array face_of_side{2, 3, 1, 4, 0, 5};

/// The surfaces xmin, xmax, ymin, ymax, zmin and zmax, numbered from 1.
std::vector<PhysicalGroup> box_surfaces();

/// This rank's blocks, without materials. Collective.
Mesh generate_blocks(MPI_Comm comm, const Options &options, const Box &box,
                     const Counts &block_counts);

/// The whole box, for METIS to cut.
SerialMesh generate_whole(const Box &box);

} // namespace curlew::mesh
