#include <curlew/mesh/subdivision.h>
#include <curlew/results/fields.h>

namespace curlew::results {

Lattice make_lattice(mesh::CellType type, int subdivisions)
{
  // VTK goes around quadrangles, and a wedge's first triangle looks away from its second.
  constexpr mesh::ByCellType<std::array<int, 8>> in_vtk{
      {{{0, 1, 2, 3}, {0, 1, 3, 2, 4, 5, 7, 6}, {0, 2, 1, 3, 5, 4}, {0, 1, 3, 2, 4}}}};
  const mesh::Cells pieces = mesh::subdivide(type, 1, subdivisions);
  Lattice lattice{pieces.nodes, pieces.cell_types, {}};
  for (int piece = 0; piece < pieces.n_cells(); ++piece)
    for (int corner = 0; corner < pieces.reference(piece).n_vertices; ++corner)
      lattice.corners.push_back(
          pieces.vertices_of(piece)[in_vtk[pieces.cell_types[piece]][corner]]);
  return lattice;
}

} // namespace curlew::results
