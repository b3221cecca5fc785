#pragma once

#include "mesh/cells/cell_geometry.h"

#include <curlew/mesh/cells.h>

#include <algorithm>
#include <functional>

namespace curlew::mesh {

/// The nodes of a vertex, an edge or a face, descending, and padded with -1.
using Corners = std::array<int, 4>;

inline Corners corners_of(const Cells &mesh, int cell, const Entity &entity)
{
  const std::span<const int> vertices = mesh.vertices_for(cell, entity.itself);
  Corners corners{-1, -1, -1, -1};
  for (int vertex = 0, n = 0; entity.vertices >> vertex != 0; ++vertex)
    if ((entity.vertices >> vertex & 1U) != 0)
      corners[n++] = vertices[vertex];
  std::ranges::sort(corners, std::greater());
  return corners;
}

/// Puts each corner through `table`; false if that has no entry for one of them.
inline bool translate(Corners &corners, std::span<const int> table)
{
  for (int &corner : corners)
    if (corner >= 0 && (corner = table[corner]) < 0)
      return false;
  std::ranges::sort(corners, std::greater());
  return true;
}

} // namespace curlew::mesh
