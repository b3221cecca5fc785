#pragma once

#include <curlew/mesh/mesh.h>

#include <vector>

namespace curlew::mesh {

/// How many unknowns belong to the inside of each kind of entity.
struct DofsPerEntity {
  int vertex = 0, edge = 0, triangle = 0, quadrangle = 0;
  ByCellType<int> interior{};

  /// The entities that have no unknowns despite these counts. A section's cell has many of them.
  ByCellType<EntitySet> barren{};

  /// The number of unknowns on one vertex (dimension 0), edge or face of a cell, or in its interior
  /// (dimension 3).
  int count_on(CellType type, int dimension, int index) const;

  /// The number of unknowns on all entities of a cell.
  int count_in_cell(CellType type) const;
};

/// The unknowns of the edge element of the first kind, whose lowest order is 1.
DofsPerEntity edge_element_dofs(int order);
DofsPerEntity lagrange_element_dofs(int order);

/// The unknowns of a section's elements. The first two elements have them on the base of each cell.
/// The edge element along z has as many as Lagrange's, on the edges and faces that lead away from
/// the base.
DofsPerEntity lagrange_dofs_in_section(int order);
DofsPerEntity edge_dofs_in_section(int order);
DofsPerEntity edge_dofs_across_section(int order);

/// The unknowns of the vector potential, by which the size of a run is judged.
DofsPerEntity typical_dofs(const CellKinds &kinds, int order);

/// The number of unknowns in a mesh of these sizes. In a section, the element must have its
/// unknowns on the base.
GlobalIndex count_dofs(const Sizes &sizes, const DofsPerEntity &dofs);

/// The unknowns of an entity have consecutive global numbers; these are the first ones, or -1 if it
/// has none. Entities are in the order of ReferenceCell. An array is empty if no entity of its kind
/// has unknowns.
struct Numbering {
  std::vector<GlobalIndex> vertices;  ///< [cell * kinds.n_vertices + vertex]
  std::vector<GlobalIndex> edges;     ///< [cell * kinds.n_edges + edge]
  std::vector<GlobalIndex> faces;     ///< [cell * kinds.n_faces + face]
  std::vector<GlobalIndex> interiors; ///< [cell]

  GlobalIndex n_dofs = 0;

  /// Each rank owns a range. An unknown that ranks share is owned by the lowest of them.
  GlobalIndex first_owned = 0, end_owned = 0;
};

/// Numbers the unknowns of the whole mesh. The numbers depend on the number of ranks, and periodic
/// images share theirs. Collective.
Numbering number_dofs(const Mesh &mesh, const DofsPerEntity &dofs);

/// Numbers only the unknowns of the cells in `part`, without gaps; other cells get -1. An unknown
/// keeps the owner that it has in the whole mesh, which may have no cell of the part. Collective.
Numbering number_dofs(const Mesh &mesh, const DofsPerEntity &dofs, const std::vector<bool> &part);

/// Finds the sizes by counting the entities. Collective.
Sizes count_entities(const Mesh &mesh);

} // namespace curlew::mesh
