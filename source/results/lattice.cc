#include <curlew/mesh/subdivision.h>
#include <curlew/results/fields.h>

namespace curlew::results {

Lattice make_lattice(mesh::CellType type, int subdivisions)
{
  // VTK goes around quadrangles. Its release 9.7 reversed the order of a wedge's vertices, so a
  // prism is written as a hexahedron with two collapsed edges, which all releases orient alike.
  constexpr mesh::ByCellType<std::array<int, 8>> vtk_corners{
      {{{0, 1, 2, 3}, {0, 1, 3, 2, 4, 5, 7, 6}, {0, 1, 2, 2, 3, 4, 5, 5}, {0, 1, 3, 2, 4}}}};
  const mesh::Cells pieces = mesh::subdivide(type, 1, subdivisions);
  Lattice lattice{pieces.nodes, {}, {}};
  for (int piece = 0; piece < pieces.n_cells(); ++piece) {
    const mesh::CellType shape = pieces.cell_types[piece];
    lattice.pieces.push_back(shape == mesh::CellType::prism ? mesh::CellType::hexahedron : shape);
    for (int corner = 0; corner < mesh::reference_cell(lattice.pieces.back()).n_vertices; ++corner)
      lattice.corners.push_back(pieces.vertices_of(piece)[vtk_corners[shape][corner]]);
  }
  return lattice;
}

Lattice make_flat_lattice(mesh::CellType type, int subdivisions)
{
  const mesh::Cells pieces = mesh::subdivide_base(type, 1, subdivisions);
  Lattice lattice;
  std::vector<int> places(pieces.nodes.size());
  for (std::size_t node = 0; node < places.size(); ++node)
    if (pieces.nodes[node][2] == 0) {
      places[node] = static_cast<int>(lattice.points.size());
      lattice.points.push_back(pieces.nodes[node]);
    }
  const std::vector<int> triangles =
      type == mesh::CellType::prism ? std::vector{0, 1, 2} : std::vector{0, 1, 2, 1, 3, 2};
  for (int piece = 0; piece < pieces.n_cells(); ++piece)
    for (const int corner : triangles)
      lattice.corners.push_back(places[pieces.vertices_of(piece)[corner]]);
  lattice.pieces.assign(lattice.corners.size() / 3, flat_piece);
  return lattice;
}

} // namespace curlew::results
