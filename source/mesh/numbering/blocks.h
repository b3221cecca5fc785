#pragma once

#include <curlew/mesh/numbering.h>

namespace curlew::mesh {

/// The array of a numbering for the vertices (dimension 0), the edges, the faces or the interiors.
inline std::vector<GlobalIndex> &first_dofs(Numbering &numbering, int dimension)
{
  return *std::array{&numbering.vertices, &numbering.edges, &numbering.faces,
                     &numbering.interiors}[dimension];
}

/// The number of entries that each cell has in that array.
inline int places_per_cell(const CellKinds &kinds, int dimension)
{
  return std::array{kinds.n_vertices, kinds.n_edges, kinds.n_faces, 1}[dimension];
}

/// Calls visit(cell, place in that array, number of unknowns) for each entity that has any.
template <typename Visitor>
void for_each_block(const Cells &mesh, const DofsPerEntity &dofs, int dimension, Visitor visit)
{
  const std::size_t width = places_per_cell(mesh.kinds, dimension);
  ByCellType<std::vector<int>> counts;
  for (const CellType type : mesh.kinds.types()) {
    const ReferenceCell &reference = reference_cell(type);
    counts[type].resize(
        std::array{reference.n_vertices, reference.n_edges(), reference.n_faces(), 1}[dimension]);
    for (int index = 0; index < std::ssize(counts[type]); ++index)
      counts[type][index] = dofs.count_on(type, dimension, index);
  }
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (std::size_t place = cell * width; const int count : counts[mesh.cell_types[cell]]) {
      if (count > 0)
        visit(cell, place, count);
      ++place;
    }
}

/// As number_dofs(), but each periodic image has unknowns of its own.
Numbering number_apart(const Mesh &mesh, const DofsPerEntity &dofs);

} // namespace curlew::mesh
