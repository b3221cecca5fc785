#include "distribute.h"
#include "local_mesh.h"
#include "mesh/checks/bodies.h"
#include "mesh/groups/groups.h"
#include "mesh/groups/tagged_faces.h"
#include "mesh/hash.h"
#include "mesh/partition/subdomain_size.h"
#include "mesh/room.h"
#include "mesh/sizes.h"
#include "mesh_summary.h"

#include <curlew/input/location.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/subdivision.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::mesh {
namespace {

/// Subdomains with fewer unrefined cells than this would be ragged, so they are cut after the
/// refinement, out of clusters.
constexpr int fewest_unrefined_cells = 48;
constexpr int subdomains_per_cluster = 8;

Partitioner *partitioner_for(const PartitionOptions &options)
{
  return options.parts ? partition_by_metis : partition_by_coordinates;
}

Sizes count_whole_mesh(const SerialMesh &mesh, const DualGraph &graph, const EntityNumbers &edges)
{
  std::vector<char> is_vertex(mesh.nodes.size());
  Sizes sizes{.edges = edges.count, .cells = graph.n_cells()};
  for (int cell = 0; cell < graph.n_cells(); ++cell) {
    ++sizes.by_type[mesh.cell_types[cell]];
    for (const int vertex : mesh.vertices_of(cell))
      is_vertex[vertex] = 1;
    const ReferenceCell &reference = mesh.reference(cell);
    for (int face = 0; face < reference.n_faces(); ++face) {
      const int is_last_side = graph.of(cell)[face] < cell ? 1 : 0;
      sizes.faces += is_last_side;
      sizes.quadrangles += reference.n_corners(face) == 4 ? is_last_side : 0;
    }
  }
  sizes.vertices = std::ranges::count(is_vertex, 1);
  return sizes;
}

std::vector<GlobalIndex> first_children(const Cells &mesh, int refinements)
{
  std::vector<GlobalIndex> firsts;
  GlobalIndex next = 0;
  for (const CellType type : mesh.cell_types)
    firsts.push_back(std::exchange(next, next + (mesh.kinds.is_section()
                                                     ? GlobalIndex{1} << 2 * refinements
                                                     : count_children(type, 1 << refinements))));
  return firsts;
}

std::uint64_t fingerprint(const SerialMesh &mesh, int refinements)
{
  std::uint64_t state = refinements;
  for (const Point &point : mesh.nodes)
    for (const double x : point)
      state = hash_real(state, x);
  for (const int node : mesh.cell_nodes)
    state = hash(state, node);
  return state;
}

/// For each cell, 1 more than the index of its material if that is among
/// Workload::distinct_materials, and otherwise 0. Only the file's volumes are known this early, so
/// a Region makes no body.
std::vector<int> label_distinct_materials(const SerialMesh &mesh, const Options &options)
{
  std::vector<int> label_of_set(mesh.volume_sets.size());
  for (const int material : options.workload.distinct_materials) {
    const std::vector<int> groups =
        groups_called(options.materials.materials[material].name, mesh.volumes);
    for (std::size_t set = 0; set < label_of_set.size(); ++set)
      if (std::ranges::find_first_of(mesh.volume_sets[set], groups) != mesh.volume_sets[set].end())
        label_of_set[set] = material + 1;
  }
  std::vector<int> labels(mesh.n_cells());
  std::ranges::transform(mesh.cell_volume_sets, labels.begin(),
                         [&](int set) { return label_of_set[set]; });
  return labels;
}

Partition find_clusters(const SerialMesh &mesh, const DualGraph &graph, const Options &options,
                        const Workload &workload, int n_clusters, int refinements)
{
  const std::vector<Point> centres = cell_centres(mesh);
  if (options.partition.parts ||
      (workload.distinct_materials.empty() && !workload.has_scalar_potential))
    return partitioner_for(options.partition)(graph, centres, n_clusters);
  const std::vector<int> labels = label_distinct_materials(mesh, options);
  const bool is_rest_known = workload.distinct_materials.empty() || std::ranges::max(labels) > 0;
  return partition_along_bodies(
      graph, centres, n_clusters, labels, std::ldexp(most_faces_of_a_body(mesh.kinds), refinements),
      is_rest_known ? nodal_enlargements(mesh.kinds, workload) : std::array{1.0, 1.0});
}

/// Checks `whole.mesh`, and fills the other members of `whole` from it.
MeshSummary check_and_cut(CutMesh &whole, const Options &options, int refinements)
{
  SerialMesh &mesh = whole.mesh;
  orient_cells(mesh);
  const DualGraph graph = connect_cells(mesh);
  whole.surface_faces = find_surface_faces(mesh);
  std::vector<Void> voids = check_bodies(mesh, graph, whole.surface_faces);
  whole.edges = number_edges(mesh);
  if (refinements > 0) {
    whole.faces = number_faces(mesh);
    whole.first_children = first_children(mesh, refinements);
  }
  whole.outer_faces = find_outer_faces(graph);
  const Sizes coarse = count_whole_mesh(mesh, graph, whole.edges);
  const Sizes sizes = mesh.kinds.is_section() ? refined_section_sizes(coarse, refinements)
                                              : refined_sizes(coarse, refinements);

  const double start = MPI_Wtime();
  const GlobalIndex wanted = wanted_subdomains(options, sizes);
  const bool cut_later = refinements > 0 && graph.n_cells() / wanted < fewest_unrefined_cells;
  const GlobalIndex n_clusters = cut_later ? (wanted - 1) / subdomains_per_cluster + 1 : wanted;
  whole.clusters = find_clusters(mesh, graph, options, options.workload.settled_for(sizes),
                                 std::min<GlobalIndex>(n_clusters, graph.n_cells()), refinements);
  whole.n_subdomains = cut_later ? std::max<GlobalIndex>(wanted, whole.clusters.n_parts())
                                 : whole.clusters.n_parts();
  return {.sizes = sizes,
          .fingerprint = fingerprint(mesh, refinements),
          .partition_seconds = MPI_Wtime() - start,
          .name = mesh.name,
          .voids = std::move(voids),
          .volumes = mesh.volumes,
          .surfaces = mesh.surfaces,
          .volume_sets = mesh.volume_sets};
}

/// Copies the local mesh, whose clusters are subdomains by now, into the mesh. Collective.
void adopt(const LocalMesh &local, Mesh &mesh)
{
  GlobalIndex id = parallel::sum_below(mesh.comm, std::ssize(local.clusters));
  mesh.n_subdomains = parallel::sum<GlobalIndex>(mesh.comm, std::ssize(local.clusters));
  for (const Cluster &cluster : local.clusters)
    mesh.subdomains.push_back({id++, cluster.place.position, cluster.first_cell, cluster.end_cell});

  // The arrays are copied and not moved, so that no spare capacity stays for the rest of the run.
  static_cast<Cells &>(mesh) = local;
  mesh.vertex_ids = local.vertex_ids;
  mesh.cell_ids = local.cell_ids;
  mesh.outer_faces = local.outer_faces;
  mesh.surface_faces = local.surface_faces;
  find_shared_vertices(mesh);
}

} // namespace

std::pair<Mesh, Labels> distribute(MPI_Comm comm, const Options &options, SerialMesh whole,
                                   int refinements)
{
  CutMesh cut_mesh;
  cut_mesh.mesh = std::move(whole);
  MeshSummary summary;
  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) == 0)
      summary = check_and_cut(cut_mesh, options, refinements);
  });
  broadcast_summary(comm, summary);
  LocalMesh local = scatter(comm, cut_mesh, working_ranks(comm, options));
  cut_mesh = {};

  Mesh mesh;
  mesh.comm = comm;
  mesh.sizes = summary.sizes;
  mesh.fingerprint = summary.fingerprint;
  mesh.partition_seconds = summary.partition_seconds;
  mesh.name = summary.name;
  mesh.voids = std::move(summary.voids);
  mesh.surfaces = std::move(summary.surfaces);

  if (refinements > 0)
    parallel::collectively(comm, [&] {
      require_local_room(
          std::ldexp(local.n_cells(), local.kinds.dimension() * refinements),
          input::describe(options.geometry.refinements_location, "Mesh/Refinements"));
      local = refine(local, refinements);
      const double start = MPI_Wtime();
      split_clusters(local, partitioner_for(options.partition));
      mesh.partition_seconds += MPI_Wtime() - start;
    });
  adopt(local, mesh);

  Labels labels{mesh.name, std::move(summary.volumes), std::move(summary.volume_sets),
                std::move(local.volume_sets)};
  if (labels.sets.empty()) // All cells of a mesh without volumes have the empty set.
    labels.sets.emplace_back();

  const PartitionOptions &partition = options.partition;
  if (partition.parts && *partition.parts != mesh.n_subdomains)
    mesh.warnings.push_back(fmt::format("{} asks for {} subdomains, but only {} got any cells.",
                                        input::describe(partition.location, "Partition/Subdomains"),
                                        *partition.parts, mesh.n_subdomains));
  return {std::move(mesh), std::move(labels)};
}

} // namespace curlew::mesh
