#pragma once

#include <curlew/mesh/mesh.h>

#include <vector>

namespace curlew::mesh {

/// How many unknowns belong to the inside of each kind of entity.
struct DofsPerEntity {
  int vertex = 0, edge = 0, triangle = 0, quadrangle = 0;
  ByCellType<int> interior{};

  int on_face(const ReferenceCell &cell, int face) const
  {
    return cell.n_corners(face) == 3 ? triangle : quadrangle;
  }

  /// On all entities of a cell.
  int in_cell(CellType type) const;
};

/// Those of the edge element of the first kind, whose lowest order is 1.
DofsPerEntity edge_element_dofs(int order);
DofsPerEntity lagrange_element_dofs(int order);

GlobalIndex count_dofs(const Sizes &sizes, const DofsPerEntity &dofs);

/// The unknowns of an entity have consecutive global numbers; these are the first ones, or -1 if it
/// has none. Entities are in the order of ReferenceCell. An array is empty if none has any.
struct Numbering {
  std::vector<GlobalIndex> vertices;  ///< [cell * kinds.n_vertices + vertex]
  std::vector<GlobalIndex> edges;     ///< [cell * kinds.n_edges + edge]
  std::vector<GlobalIndex> faces;     ///< [cell * kinds.n_faces + face]
  std::vector<GlobalIndex> interiors; ///< [cell]

  GlobalIndex n_dofs = 0;

  /// Each rank owns a range. An unknown that ranks share is owned by the lowest of them.
  GlobalIndex first_owned = 0, end_owned = 0;
};

/// The numbers depend on the rank count. Periodic images share theirs. Collective.
Numbering number_dofs(const Mesh &mesh, const DofsPerEntity &dofs);

/// Numbers only the unknowns of the cells in `part`, without gaps; other cells get -1. An unknown
/// keeps the owner that it has in the whole mesh, which may have no cell of the part. Collective.
Numbering number_dofs(const Mesh &mesh, const DofsPerEntity &dofs, const std::vector<bool> &part);

/// By counting them. Collective.
Sizes count_entities(const Mesh &mesh);

} // namespace curlew::mesh
