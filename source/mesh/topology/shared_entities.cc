#include "corners.h"

#include <curlew/mesh/shared_entities.h>

#include <algorithm>

namespace curlew::mesh {
namespace {

std::vector<char> mark_shared_vertices(const Mesh &mesh)
{
  std::vector<char> is_shared(mesh.nodes.size());
  for (const auto &[rank, nodes] : mesh.shared_vertices.with_rank)
    for (const int node : nodes)
      is_shared[node] = 1;
  return is_shared;
}

using NumberedCorners = std::vector<std::pair<Corners, int>>;

/// The entities whose corners are all shared.
NumberedCorners list_candidates(const Mesh &mesh, int dimension, const EntityNumbers &numbers)
{
  const std::vector<char> is_shared = mark_shared_vertices(mesh);
  NumberedCorners candidates;
  for (const int cell : seam_cells(mesh))
    for (const Entity &entity : entities(mesh.cell_types[cell])) {
      if (entity.dimension != dimension)
        continue;
      const Corners corners = corners_of(mesh, cell, entity);
      if (std::ranges::all_of(corners, [&](int node) { return node < 0 || is_shared[node] != 0; }))
        candidates.emplace_back(corners, numbers.of(cell, entity.index));
    }
  std::ranges::sort(candidates);
  candidates.erase(std::unique(candidates.begin(), candidates.end()), candidates.end());
  return candidates;
}

} // namespace

void find_shared_vertices(Mesh &mesh)
{
  mesh.shared_vertices = {mesh.comm, parallel::common_keys(mesh.comm, mesh.vertex_ids)};
}

std::vector<int> seam_cells(const Mesh &mesh)
{
  if (mesh.shared_vertices.with_rank.empty())
    return {};
  const std::vector<char> is_shared = mark_shared_vertices(mesh);
  const auto has_shared = [&](std::span<const int> nodes) {
    return std::ranges::any_of(nodes, [&](int node) { return is_shared[node] != 0; });
  };
  std::vector<int> seam;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (has_shared(mesh.vertices_of(cell)) || has_shared(mesh.carriers_of(cell)))
      seam.push_back(cell);
  return seam;
}

// Each rank offers the entities whose corners it shares, and keeps those that the other offers too.
SharedEntities shared_entities(const Mesh &mesh, int dimension, const EntityNumbers &numbers)
{
  const NumberedCorners candidates = list_candidates(mesh, dimension, numbers);
  std::map<int, NumberedCorners> offers;
  parallel::Mail mail;
  for_each_neighbour_rank(mesh, [&](int rank, std::span<const int> place_of_node) {
    NumberedCorners &offer = offers[rank];
    for (auto [corners, number] : candidates)
      if (translate(corners, place_of_node))
        offer.emplace_back(corners, number);
    std::ranges::sort(offer);
    for (const auto &[corners, number] : offer)
      mail[rank].write(corners);
  });

  SharedEntities shared{mesh.comm, {}};
  for (auto &[rank, message] : parallel::deliver(mesh.comm, std::move(mail)))
    for (const NumberedCorners &own = offers[rank]; !message.exhausted();) {
      const auto corners = message.read<Corners>();
      const auto found = std::ranges::lower_bound(own, std::pair(corners, 0));
      if (found != own.end() && found->first == corners)
        shared.with_rank[rank].push_back(found->second);
    }
  return shared;
}

} // namespace curlew::mesh
