#include "local_mesh.h"

#include <curlew/mesh/buckets.h>

#include <algorithm>
#include <numeric>

namespace curlew::mesh {
namespace {

/// The vertices and cells of one cluster. `local_node` is a work array, all of whose entries are -1
/// before and after the call.
Cells extract(const LocalMesh &local, const Cluster &cluster, std::vector<int> &local_node)
{
  Cells mesh;
  mesh.kinds = CellKinds(local.kinds.types(), 1);
  std::vector<int> used, vertices;
  for (int cell = cluster.first_cell; cell < cluster.end_cell; ++cell) {
    vertices.clear();
    for (const int node : local.vertices_of(cell)) {
      if (local_node[node] < 0) {
        local_node[node] = static_cast<int>(used.size());
        used.push_back(node);
        mesh.nodes.push_back(local.nodes[node]);
      }
      vertices.push_back(local_node[node]);
    }
    mesh.add_cell(local.cell_types[cell], vertices);
  }
  for (const int node : used)
    local_node[node] = -1;
  return mesh;
}

/// Puts the cells from `first` on into the given order, which counts from `first` too.
template <typename T>
void reorder(std::vector<T> &values, std::size_t per_cell, int first, const std::vector<int> &order)
{
  const auto begin = values.begin() + first * per_cell;
  const std::vector<T> old(begin, begin + order.size() * per_cell);
  for (std::size_t cell = 0; cell < order.size(); ++cell)
    std::copy_n(old.begin() + order[cell] * per_cell, per_cell, begin + cell * per_cell);
}

} // namespace

void split_clusters(LocalMesh &local, Partitioner *partitioner)
{
  std::vector<Cluster> subdomains;
  std::vector<int> local_node(local.nodes.size(), -1);
  std::vector<int> new_cell(local.n_cells());
  std::iota(new_cell.begin(), new_cell.end(), 0);
  for (const Cluster &cluster : local.clusters) {
    if (cluster.n_subdomains == 1) {
      subdomains.push_back(cluster);
      continue;
    }
    const Cells mesh = extract(local, cluster, local_node);
    const Partition parts =
        partitioner(find_neighbours(mesh), cell_centres(mesh), cluster.n_subdomains);
    const Buckets<int> cells_of = indices_by_key(parts.n_parts(), parts.part_of_cell);
    std::vector<int> order;
    for (int part = 0; part < parts.n_parts(); ++part) {
      const int first = cluster.first_cell + std::ssize(order);
      order.insert(order.end(), cells_of[part].begin(), cells_of[part].end());
      subdomains.push_back({cluster.place.nested(parts.places[part]), first,
                            cluster.first_cell + static_cast<int>(order.size())});
    }
    reorder(local.cell_types, 1, cluster.first_cell, order);
    reorder(local.cell_nodes, local.kinds.n_nodes, cluster.first_cell, order);
    reorder(local.cell_ids, 1, cluster.first_cell, order);
    reorder(local.volume_sets, 1, cluster.first_cell, order);
    reorder(local.outer_faces, 1, cluster.first_cell, order);
    for (int place = 0; place < std::ssize(order); ++place)
      new_cell[cluster.first_cell + order[place]] = cluster.first_cell + place;
  }
  for (SurfaceFace &tagged : local.surface_faces)
    tagged.cell = new_cell[tagged.cell];
  std::sort(local.surface_faces.begin(), local.surface_faces.end());
  local.clusters = std::move(subdomains);
}

} // namespace curlew::mesh
