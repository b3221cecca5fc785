#pragma once

#include "mesh/cells/cell_geometry.h"

#include <curlew/mesh/mesh.h>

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

/// Replaces each corner by its entry in `table`. Returns false if one of the entries is negative.
inline bool translate(Corners &corners, std::span<const int> table)
{
  for (int &corner : corners)
    if (corner >= 0 && (corner = table[corner]) < 0)
      return false;
  std::ranges::sort(corners, std::greater());
  return true;
}

/// Calls visit(rank, place_of_node) for each rank that shares vertices with this one. The table has
/// the place of each node among those vertices, or -1. Both ranks agree on the places, so corners
/// that are put through translate() can travel between them.
template <typename Visitor>
void for_each_neighbour_rank(const Mesh &mesh, Visitor visit)
{
  std::vector<int> place_of_node(mesh.nodes.size(), -1);
  for (const auto &[rank, nodes] : mesh.shared_vertices.with_rank) {
    for (int place = 0; place < std::ssize(nodes); ++place)
      place_of_node[nodes[place]] = place;
    visit(rank, std::span<const int>(place_of_node));
    for (const int node : nodes)
      place_of_node[node] = -1;
  }
}

} // namespace curlew::mesh
