#include "forest.h"
#include "mesh/room.h"

#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <numeric>

namespace curlew::mesh {
namespace {

/// Numbers the leaves in the order of the `n_old` cells that they come from, whose descendants
/// stand together.
void renumber(MPI_Comm comm, GlobalIndex n_old, Leaves &leaves)
{
  const auto keeper = [&](GlobalIndex id) { return rank_of_cell(id, n_old, parallel::size(comm)); };
  using Count = std::array<GlobalIndex, 2>; // an old id, and the number of its descendants
  std::vector<Count> counts;
  for (const Leaf &leaf : leaves)
    if (counts.empty() || counts.back()[0] != leaf.id)
      counts.push_back({leaf.id, 1});
    else
      ++counts.back()[1];
  parallel::Mail mail, answers;
  for (const Count &count : counts)
    mail[keeper(count[0])].write(count);

  std::vector<std::pair<int, Count>> kept;
  GlobalIndex lowest = n_old;
  for (auto &[rank, message] : parallel::deliver(comm, std::move(mail)))
    while (!message.exhausted())
      lowest = std::min(lowest, kept.emplace_back(rank, message.read<Count>()).second[0]);
  std::vector<GlobalIndex> firsts(kept.size() + 1);
  for (const auto &[rank, count] : kept)
    firsts[count[0] - lowest + 1] = count[1];
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  const GlobalIndex before = parallel::sum_below(comm, firsts.back());
  for (const auto &[rank, count] : kept)
    answers[rank].write(before + firsts[count[0] - lowest]);

  answers = parallel::deliver(comm, std::move(answers));
  for (auto leaf = leaves.begin(); const auto &[old, n] : counts)
    for (GlobalIndex id = answers[keeper(old)].read<GlobalIndex>(), k = 0; k < n; ++k)
      (leaf++)->id = id + k;
}

void add_subdomains(const Leaves &leaves, Mesh &mesh)
{
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (cell == 0 || leaves[cell].position != leaves[cell - 1].position)
      mesh.subdomains.push_back({0, leaves[cell].position, cell, cell + 1});
    else
      ++mesh.subdomains.back().end_cell;
  mesh.n_subdomains = parallel::sum<GlobalIndex>(mesh.comm, std::ssize(mesh.subdomains));
  for (GlobalIndex id = parallel::sum_below(mesh.comm, std::ssize(mesh.subdomains));
       Subdomain & subdomain : mesh.subdomains)
    subdomain.id = id++;
}

} // namespace

Mesh distribute_leaves(const Mesh &old, const CellKinds &kinds, const Options &options,
                       Leaves &leaves)
{
  Mesh mesh;
  mesh.comm = old.comm;
  mesh.name = old.name;
  mesh.is_box = old.is_box;
  mesh.additions = old.additions;
  mesh.symmetry = old.symmetry;
  mesh.material_names = old.material_names;
  mesh.surfaces = old.surfaces;
  mesh.voids = old.voids;
  mesh.has_unjoined_sides = old.has_unjoined_sides;

  renumber(mesh.comm, old.sizes.cells, leaves);
  const double start = MPI_Wtime();
  repartition(mesh.comm, kinds, options, leaves);
  mesh.partition_seconds = parallel::max(mesh.comm, MPI_Wtime() - start);

  JoinedLeaves joined = join_leaves(kinds, leaves);
  mesh.vertex_ids = std::move(joined.vertex_ids);
  static_cast<Cells &>(mesh) = joined;
  mesh.cells_per_material.resize(mesh.material_names.size());
  for (const Leaf &leaf : leaves) {
    mesh.cell_ids.push_back(leaf.id);
    mesh.materials.push_back(leaf.material);
    mesh.depths.push_back(static_cast<std::uint8_t>(leaf.depth));
    mesh.exterior.push_back(leaf.is_exterior);
    ++mesh.cells_per_material[leaf.material];
  }
  parallel::reduce<GlobalIndex>(mesh.comm, mesh.cells_per_material, MPI_SUM);
  add_subdomains(leaves, mesh);
  find_shared_vertices(mesh);
  return mesh;
}

} // namespace curlew::mesh
