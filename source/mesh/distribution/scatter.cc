#include "local_mesh.h"
#include "mesh/cells/faces.h"
#include "mesh/room.h"

#include <curlew/mesh/buckets.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

/// Hands each member of a local mesh to the visitor for its kind, in one order for writing and
/// reading.
template <typename Values, typename Vectors>
void visit_members(LocalMesh &local, Values value, Vectors vector)
{
  value(local.kinds);
  value(local.id_bounds);
  vector(local.clusters);
  vector(local.nodes);
  vector(local.vertex_ids);
  vector(local.cell_types);
  vector(local.cell_nodes);
  vector(local.cell_ids);
  vector(local.volume_sets);
  vector(local.outer_faces);
  vector(local.surface_faces);
  vector(local.first_children);
  vector(local.edge_ids);
  vector(local.face_ids);
}

/// Cuts the local meshes out of the whole mesh.
class Splitter {
public:
  Splitter(const CutMesh &cut_mesh, int n_ranks)
      : whole(cut_mesh),
        cells_of(indices_by_key(whole.clusters.n_parts(), whole.clusters.part_of_cell)),
        clusters_of(n_ranks), local_node(whole.mesh.nodes.size(), -1),
        is_tagged(whole.mesh.n_cells())
  {
    for (const SurfaceFace &tagged : whole.surface_faces)
      is_tagged[tagged.cell] = true;
    for (int cluster = 0; cluster < whole.clusters.n_parts(); ++cluster) {
      const GlobalIndex size = std::ssize(cells_of[cluster]);
      clusters_of[rank_of_cell(cells_before.back() + size / 2, whole.mesh.n_cells(), n_ranks)]
          .push_back(cluster);
      cells_before.push_back(cells_before.back() + size);
    }
  }

  LocalMesh mesh_of(int rank)
  {
    LocalMesh local;
    local.kinds = whole.mesh.kinds;
    local.id_bounds = {std::ssize(whole.mesh.nodes), whole.edges.count, whole.faces.count,
                       whole.mesh.n_cells()};
    if (rank >= std::ssize(clusters_of))
      return local;

    for (const int cluster : clusters_of[rank]) {
      const int first = local.n_cells();
      for (const int cell : cells_of[cluster]) {
        if (is_tagged[cell])
          for (const SurfaceFace &tagged : surface_faces_of(whole.surface_faces, cell))
            local.surface_faces.push_back({local.n_cells(), tagged.face, tagged.surface});
        add_cell(local, cell);
      }
      local.clusters.push_back(
          {whole.clusters.places[cluster], first, local.n_cells(), subdomains_in(cluster)});
    }
    for (const GlobalIndex cell : local.cell_ids)
      for (const int node : whole.mesh.nodes_of(cell))
        local_node[node] = -1;
    return local;
  }

private:
  /// A cluster gets one subdomain, and a share of the others in proportion to its cells.
  int subdomains_in(int cluster) const
  {
    const double rest = double(whole.n_subdomains - whole.clusters.n_parts());
    const auto before = [&](int index) {
      return std::llround(rest * double(cells_before[index]) / double(cells_before.back()));
    };
    return 1 + before(cluster + 1) - before(cluster);
  }

  void add_cell(LocalMesh &local, int cell)
  {
    const SerialMesh &mesh = whole.mesh;
    const std::span<const int> nodes = mesh.nodes_of(cell);
    const int n_vertices = mesh.reference(cell).n_vertices;
    indices.clear();
    for (int i = 0; i < std::ssize(nodes); ++i) {
      int &index = local_node[nodes[i]];
      if (index < 0) {
        index = static_cast<int>(local.nodes.size());
        local.nodes.push_back(mesh.nodes[nodes[i]]);
        local.vertex_ids.push_back(-1);
      }
      if (i < n_vertices)
        local.vertex_ids[index] = nodes[i];
      indices.push_back(index);
    }
    local.add_cell(mesh.cell_types[cell], indices);
    local.cell_ids.push_back(cell);
    local.volume_sets.push_back(mesh.cell_volume_sets.empty() ? 0 : mesh.cell_volume_sets[cell]);
    local.outer_faces.push_back(whole.outer_faces[cell]);
    if (whole.faces.by_slot.empty())
      return;
    const auto copy = [&](const EntityNumbers &from, std::vector<int> &to) {
      const auto first = from.by_slot.begin() + std::ptrdiff_t{cell} * from.per_cell;
      to.insert(to.end(), first, first + from.per_cell);
    };
    copy(whole.edges, local.edge_ids);
    copy(whole.faces, local.face_ids);
    local.first_children.push_back(whole.first_children[cell]);
  }

  const CutMesh &whole;
  Buckets<int> cells_of;                    ///< by cluster
  std::vector<GlobalIndex> cells_before{0}; ///< by cluster
  std::vector<std::vector<int>> clusters_of;
  std::vector<int> indices;    ///< of the nodes of the cell being added
  std::vector<int> local_node; ///< in the local mesh being made; -1 for the others
  std::vector<bool> is_tagged; ///< whether a cell has a face in a surface
};

} // namespace

LocalMesh scatter(MPI_Comm comm, const CutMesh &whole, int n_ranks)
{
  assert(1 <= n_ranks && n_ranks <= parallel::size(comm));
  LocalMesh local;
  parallel::Mail mail;
  if (parallel::rank(comm) == 0) {
    Splitter splitter(whole, n_ranks);
    for (int rank = 1; rank < parallel::size(comm); ++rank) {
      const auto write = [&](const auto &member) { mail[rank].write(member); };
      local = splitter.mesh_of(rank);
      visit_members(local, write, write);
    }
    local = splitter.mesh_of(0);
  }
  mail = parallel::deliver(comm, std::move(mail));
  if (parallel::rank(comm) != 0)
    visit_members(
        local, [&]<typename T>(T &value) { value = mail[0].read<T>(); },
        [&]<typename T>(std::vector<T> &values) { values = mail[0].read_vector<T>(); });
  return local;
}

} // namespace curlew::mesh
