#include "mesh/cells/faces.h"
#include "mesh/forest/forest.h"
#include "mesh/hash.h"
#include "mesh/periodicity/orbits.h"
#include "mesh/room.h"
#include "rebuilding.h"

#include <curlew/mesh/numbering.h>
#include <curlew/mesh/shared_entities.h>

#include <algorithm>
#include <limits>

namespace curlew::mesh {
namespace {

/// Replaces the ids of the vertices by small ones, as periodic sides need them: each vertex is
/// named after the first cell that has it.
void shorten_vertex_ids(Mesh &mesh)
{
  std::vector<GlobalIndex> ids(mesh.nodes.size(), std::numeric_limits<GlobalIndex>::max());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (GlobalIndex id = mesh.cell_ids[cell] * mesh.kinds.n_vertices;
         const int node : mesh.vertices_of(cell))
      ids[node] = std::min(ids[node], id++);
  combine(mesh.shared_vertices, ids, std::ranges::min);
  for (std::size_t node = 0; node < ids.size(); ++node)
    if (mesh.vertex_ids[node] >= 0)
      mesh.vertex_ids[node] = ids[node];
  find_shared_vertices(mesh);
}

CellKinds kinds_of_leaves(const Mesh &old, const Options &options, const Leaves &leaves)
{
  ByCellType<double> counts;
  for (const Leaf &leaf : leaves)
    ++counts[leaf.type];
  parallel::reduce<double>(old.comm, counts.entries, MPI_SUM);
  require_room(old.comm, options, counts, old.name + " with its added cells");
  std::vector<CellType> types;
  std::ranges::copy_if(all_cell_types, std::back_inserter(types),
                       [&](CellType type) { return counts[type] > 0; });
  return {types, old.geometry_degree(), old.kinds.section};
}

} // namespace

Leaf leaf_of(const Mesh &mesh, int cell)
{
  Leaf leaf;
  leaf.root = leaf.id = mesh.cell_ids[cell];
  leaf.type = mesh.cell_types[cell];
  leaf.depth = mesh.depths.empty() ? 0 : mesh.depths[cell];
  leaf.material = mesh.materials[cell];
  leaf.is_exterior = mesh.is_exterior(cell);
  leaf.anchor = mesh.centre(cell);
  leaf.outer_faces = mesh.outer_faces[cell];
  for (const int node : mesh.nodes_of(cell))
    leaf.nodes.push_back(mesh.nodes[node]);
  for (int v = 0; const int node : mesh.vertices_of(cell))
    leaf.vertices[v++] = mesh.vertex_ids[node];
  for (const SurfaceFace &tagged : surface_faces_of(mesh.surface_faces, cell))
    leaf.surfaces.push_back({tagged.face, tagged.surface});
  if (const Film *film = mesh.film(cell))
    leaf.film = {*film};
  return leaf;
}

GlobalIndex derived_id(GlobalIndex vertex_id, GlobalIndex variant, int level)
{
  return as_key(hash(hash(hash(0, vertex_id), variant), level));
}

Mesh assemble_leaves(const Mesh &old, const Options &options, Leaves leaves, std::uint64_t change)
{
  Mesh mesh = distribute_leaves(old, kinds_of_leaves(old, options, leaves), options, leaves);
  mesh.fingerprint = hash(old.fingerprint, change);
  mesh.is_box = false;
  // Adaptation takes the new cells as the roots of its forest.
  mesh.is_locally_refined = old.is_locally_refined && !options.workload.is_adaptive;
  if (!mesh.is_locally_refined)
    mesh.depths.clear();
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    mesh.outer_faces.push_back(leaves[cell].outer_faces);
    for (const auto &[face, surface] : leaves[cell].surfaces)
      mesh.surface_faces.push_back({cell, face, surface});
  }
  std::sort(mesh.surface_faces.begin(), mesh.surface_faces.end());
  shorten_vertex_ids(mesh);

  std::vector<Motion> motions;
  for (const PeriodicPair &pair : old.periodicity.pairs)
    motions.push_back(pair.motion);
  if (motions.empty())
    mesh.sizes = count_entities(mesh);
  else
    join_sides(mesh, old.periodicity.pairs, motions);
  return mesh;
}

} // namespace curlew::mesh
