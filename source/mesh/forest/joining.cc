#include "forest.h"
#include "mesh/cells/cell_geometry.h"

#include <curlew/parallel/directory.h>

#include <algorithm>
#include <bit>
#include <unordered_map>
#include <unordered_set>

namespace curlew::mesh {
namespace {

/// Whether a child's vertex is the centre of an edge or a face of its parent.
bool may_hang(const Leaf &leaf, int vertex)
{
  return leaf.depth > 0 && vertex != leaf.corner() && vertex != 7 - leaf.corner();
}

/// An entity hangs if the centre of the parent's entity around it does.
EntitySet hanging_entities(const Leaf &leaf)
{
  EntitySet hanging;
  for (const Entity &entity : entities(CellType::hexahedron)) {
    int axes = 0;
    for (unsigned vertices = entity.vertices; vertices != 0; vertices &= vertices - 1)
      axes |= std::countr_zero(vertices) ^ leaf.corner();
    if (leaf.hanging_vertices.has_vertex(leaf.corner() ^ axes))
      hanging |= entity.itself;
  }
  return hanging;
}

void describe_hanging_cells(std::span<const Leaf> leaves, Cells &cells)
{
  std::unordered_map<GlobalIndex, int> node_at_corner;
  for (int cell = 0; cell < cells.n_cells(); ++cell)
    if (!leaves[cell].hanging_vertices.empty())
      node_at_corner[leaves[cell].key()] = cells.vertices_of(cell)[leaves[cell].corner()];
  if (node_at_corner.empty())
    return;

  cells.hanging_places.assign(leaves.size(), -1);
  for (int cell = 0; cell < cells.n_cells(); ++cell) {
    const Leaf &leaf = leaves[cell];
    if (leaf.hanging_vertices.empty())
      continue;
    Hanging hanging{.corner = leaf.corner(), .entities = hanging_entities(leaf)};
    for (int v = 0; v < 8; ++v)
      hanging.carriers[v] = leaf.hanging_vertices.has_vertex(v)
                                ? node_at_corner.at(cell_key(leaf.root, leaf.path / 8 * 8 + v))
                                : cells.vertices_of(cell)[v];
    cells.hanging_places[cell] = static_cast<int>(cells.hanging_cells.size());
    cells.hanging_cells.push_back(hanging);
  }
}

} // namespace

// A vertex hangs if it is the centre of an edge or a face that some leaf has whole.
void find_hanging_vertices(MPI_Comm comm, Leaves &leaves)
{
  std::vector<GlobalIndex> asked, centres;
  std::unordered_set<GlobalIndex> own_vertices;
  for (const Leaf &leaf : leaves)
    for (int v = 0; v < 8; ++v)
      if (may_hang(leaf, v) && own_vertices.insert(leaf.vertices[v]).second)
        asked.push_back(leaf.vertices[v]);
  const bool is_alone = parallel::size(comm) == 1;
  for (const Leaf &leaf : leaves)
    for (const Entity &entity : entities(CellType::hexahedron))
      if (entity.dimension == 1 || entity.dimension == 2)
        if (const GlobalIndex id = centre_id(leaf, entity.vertices);
            !is_alone || own_vertices.contains(id))
          centres.push_back(id);

  const std::vector<char> hangs = parallel::are_offered(comm, asked, centres);
  std::unordered_set<GlobalIndex> hanging;
  for (std::size_t k = 0; k < asked.size(); ++k)
    if (hangs[k] != 0)
      hanging.insert(asked[k]);
  for (Leaf &leaf : leaves) {
    leaf.hanging_vertices = {};
    for (int v = 0; v < 8; ++v)
      if (may_hang(leaf, v) && hanging.contains(leaf.vertices[v]))
        leaf.hanging_vertices.add_vertex(v);
  }
}

JoinedLeaves join_leaves(const CellKinds &kinds, std::span<const Leaf> leaves)
{
  JoinedLeaves cells;
  cells.kinds = kinds;
  std::unordered_map<GlobalIndex, int> node_of_vertex;
  std::vector<int> nodes;
  for (const Leaf &leaf : leaves) {
    const ReferenceCell &reference = reference_cell(leaf.type);
    nodes.resize(reference.n_nodes(kinds.geometry_degree));
    for (int k = 0; k < std::ssize(nodes); ++k) {
      const GlobalIndex id = k < reference.n_vertices ? leaf.vertices[k] : -1;
      const int next = static_cast<int>(cells.nodes.size());
      nodes[k] = id < 0 ? next : node_of_vertex.try_emplace(id, next).first->second;
      if (nodes[k] == next) {
        cells.nodes.push_back(leaf.nodes[k]);
        cells.vertex_ids.push_back(id);
      }
    }
    if (!leaf.film.empty()) {
      cells.film_places.resize(leaves.size(), -1);
      cells.film_places[cells.n_cells()] = static_cast<int>(cells.films.size());
      cells.films.push_back(leaf.film.front());
    }
    cells.add_cell(leaf.type, nodes);
  }
  describe_hanging_cells(leaves, cells);
  return cells;
}

} // namespace curlew::mesh
