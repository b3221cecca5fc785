#include "cell_geometry.h"

#include <curlew/mesh/cells.h>

#include <algorithm>
#include <bit>
#include <cassert>

namespace curlew::mesh {

CellKinds::CellKinds(std::span<const CellType> types, int degree, Section its_section)
    : section(its_section), geometry_degree(degree)
{
  assert(1 <= degree && degree <= max_geometry_degree);
  for (const CellType type : types) {
    const ReferenceCell &cell = reference_cell(type);
    n_types += has[type] ? 0 : 1;
    has[type] = true;
    n_nodes = std::max(n_nodes, cell.n_nodes(degree));
    n_vertices = std::max(n_vertices, cell.n_vertices);
    n_edges = std::max(n_edges, cell.n_edges());
    n_faces = std::max(n_faces, cell.n_faces());
  }
}

std::vector<CellType> CellKinds::types() const
{
  std::vector<CellType> present;
  for (const CellType type : all_cell_types)
    if (has[type])
      present.push_back(type);
  return present;
}

// A hanging vertex is the centre of the parent's edge or face that it spans with the corner.
std::array<double, 8> Hanging::at_vertices(const std::array<double, 8> &carried) const
{
  std::array<double, 8> values = carried;
  for (int vertex = 0; vertex < 8; ++vertex) {
    if (!entities.has_vertex(vertex))
      continue;
    const auto axes = static_cast<unsigned>(vertex ^ corner);
    values[vertex] = 0;
    for (unsigned step = 0; step < 8; ++step)
      if ((step & ~axes) == 0)
        values[vertex] += carried[corner ^ step] / (1 << std::popcount(axes));
  }
  return values;
}

void Cells::add_cell(CellType type, std::span<const int> its_nodes)
{
  assert(kinds.has[type] &&
         std::ssize(its_nodes) == reference_cell(type).n_nodes(kinds.geometry_degree));
  cell_types.push_back(type);
  cell_nodes.insert(cell_nodes.end(), its_nodes.begin(), its_nodes.end());
  cell_nodes.insert(cell_nodes.end(), kinds.n_nodes - its_nodes.size(), its_nodes[0]);
}

Point Cells::centre(int cell) const
{
  return mean(nodes, vertices_of(cell));
}

} // namespace curlew::mesh
