#include "mesh/cells/cell_geometry.h"
#include "part_complex.h"

#include <curlew/mesh/buckets.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <utility>

namespace curlew::mesh {
namespace {

int count_corners(const Cycle &corners)
{
  return static_cast<int>(std::ranges::find(corners, -1) - corners.begin());
}

/// Calls visit(from, to) for the nodes of each edge. A hanging vertex gets an edge to its carrier.
template <typename Visitor>
void for_each_cell_edge(const Mesh &mesh, int cell, Visitor visit)
{
  const std::span<const int> own = mesh.vertices_of(cell), carriers = mesh.carriers_of(cell);
  for (const auto &[a, b] : mesh.reference(cell).edges)
    visit(own[a], own[b]);
  const Hanging *hanging = mesh.hanging(cell);
  for (int edge = 0; hanging != nullptr && edge < mesh.reference(cell).n_edges(); ++edge)
    if (const auto [a, b] = mesh.reference(cell).edges[edge]; hanging->entities.has_edge(edge)) {
      visit(carriers[a], carriers[b]);
      for (const int end : {a, b})
        if (own[end] != carriers[end])
          visit(own[end], carriers[end]);
    }
}

/// Calls visit(nodes) for each face. A further face joins each hanging edge to the edge that it
/// stands for.
template <typename Visitor>
void for_each_cell_face(const Mesh &mesh, int cell, Visitor visit)
{
  const std::span<const int> own = mesh.vertices_of(cell), carriers = mesh.carriers_of(cell);
  for (const auto &[a, b, c, d] : mesh.reference(cell).cycles)
    visit({own[a], own[b], own[c], own[d < 0 ? c : d]});
  const Hanging *hanging = mesh.hanging(cell);
  for (int edge = 0; hanging != nullptr && edge < mesh.reference(cell).n_edges(); ++edge)
    if (const auto [a, b] = mesh.reference(cell).edges[edge]; hanging->entities.has_edge(edge))
      visit({own[a], own[b], carriers[b], carriers[a]});
}

void list_part_vertices(const Mesh &mesh, std::span<const int> cells, PartComplex &part)
{
  part.vertex_of_node.assign(mesh.nodes.size(), -1);
  std::vector<std::pair<GlobalIndex, int>> ids_and_nodes;
  for (const int cell : cells)
    for (const std::span<const int> nodes : {mesh.vertices_of(cell), mesh.carriers_of(cell)})
      for (const int node : nodes)
        if (std::exchange(part.vertex_of_node[node], 0) < 0)
          ids_and_nodes.emplace_back(mesh.vertex_ids[node], node);
  std::ranges::sort(ids_and_nodes);
  for (const auto &[id, node] : ids_and_nodes) {
    part.vertex_of_node[node] = static_cast<int>(part.vertex_ids.size());
    part.vertex_ids.push_back(id);
  }
  part.complex.vertex_multiplicities.assign(part.vertex_ids.size(), 1);
}

void list_part_edges(const Mesh &mesh, std::span<const int> cells, PartComplex &part)
{
  const Buckets<int> upper_ends(part.vertex_ids.size(), [&](auto add) {
    for (const int cell : cells)
      for_each_cell_edge(mesh, cell, [&](int a, int b) {
        const int from = part.vertex_of_node[a], to = part.vertex_of_node[b];
        add(std::min(from, to), std::max(from, to));
      });
  });

  auto &edges = part.complex.edges;
  std::vector<int> latest_lower_end(part.vertex_ids.size(), -1);
  part.first_edges = {0};
  for (int lower = 0; lower < part.complex.n_vertices(); ++lower) {
    for (const int upper : upper_ends[lower])
      if (std::exchange(latest_lower_end[upper], lower) != lower)
        edges.push_back({lower, upper});
    std::sort(edges.begin() + part.first_edges.back(), edges.end());
    part.first_edges.push_back(part.complex.n_edges());
  }
  part.edges = edges;
  part.complex.edge_multiplicities.assign(edges.size(), 1);
}

/// Adds the faces to the complex, and returns their corners in ascending order. A face within a
/// core is left out, because cuts vanish on all its edges.
std::vector<Cycle> list_part_faces(const Mesh &mesh, const Cores &cores, PartComplex &part)
{
  const auto is_outside = [&](int node) { return cores.core_of_node[node] == Cores::none; };
  std::vector<Cycle> faces;
  faces.reserve(mesh.kinds.n_faces * cores.other_cells.size());
  for (const int cell : cores.other_cells)
    for_each_cell_face(mesh, cell, [&](const std::array<int, 4> &nodes) {
      if (std::ranges::any_of(nodes, is_outside))
        faces.push_back(cycle_of(part, nodes));
    });
  const Buckets<Cycle> by_first_edge(part.edges.size(), [&](auto add) {
    for (const Cycle &corners : faces)
      add(part.edge(corners[0], corners[1]).index, corners);
  });

  faces.clear();
  for (std::size_t edge = 0; edge < part.edges.size(); ++edge) {
    const auto first =
        faces.insert(faces.end(), by_first_edge[edge].begin(), by_first_edge[edge].end());
    std::sort(first, faces.end());
    faces.erase(std::unique(first, faces.end()), faces.end());
  }

  CellComplex &complex = part.complex;
  complex.face_starts.reserve(faces.size() + 1);
  complex.face_terms.reserve(4 * faces.size());
  for (const Cycle &face : faces) {
    const int n = count_corners(face);
    for (int side = 0; side < n; ++side)
      complex.face_terms.push_back(part.edge(face[side], face[side + 1 == n ? 0 : side + 1]));
    complex.face_starts.push_back(complex.face_terms.size());
  }
  complex.face_multiplicities.assign(faces.size(), 1);
  return faces;
}

void ground_cell(const Mesh &mesh, int cell, EntitySet marked, PartComplex &part)
{
  const std::span<const int> own = mesh.vertices_of(cell), carriers = mesh.carriers_of(cell);
  const auto ground_edge = [&](int from, int to) {
    from = part.vertex_of_node[from];
    to = part.vertex_of_node[to];
    part.complex.vertex_multiplicities[from] = part.complex.vertex_multiplicities[to] =
        CellComplex::grounded;
    if (from != to)
      part.complex.edge_multiplicities[part.edge(from, to).index] = CellComplex::grounded;
  };
  for (const Entity &entity : entities(mesh.cell_types[cell]))
    if (marked.meets(entity.itself))
      marked |= entity.closure;
  for (int vertex = 0; vertex < std::ssize(own); ++vertex)
    if (marked.has_vertex(vertex))
      ground_edge(carriers[vertex], carriers[vertex]);
  for (int edge = 0; edge < mesh.reference(cell).n_edges(); ++edge)
    if (const auto [a, b] = mesh.reference(cell).edges[edge]; marked.has_edge(edge)) {
      const std::span<const int> nodes = mesh.vertices_for(cell, EntitySet::of(1, edge));
      ground_edge(nodes[a], nodes[b]);
      for (const int end : {a, b})
        ground_edge(nodes[end], carriers[end]);
    }
}

void anchor_cores(const Cores &cores, PartComplex &part)
{
  part.complex.anchors.assign(part.vertex_ids.size(), -1);
  std::map<int, int> first_vertices;
  for (std::size_t node = 0; node < cores.core_of_node.size(); ++node)
    if (const int vertex = part.vertex_of_node[node], core = cores.core_of_node[node];
        vertex >= 0 && core != Cores::none) {
      part.complex.anchors[vertex] = first_vertices.try_emplace(core, vertex).first->second;
      if (core == Cores::ground)
        part.complex.vertex_multiplicities[vertex] = CellComplex::grounded;
    }
}

/// Tells the neighbours of each entity that they may hold too, and counts their answers.
void count_holders(const Mesh &mesh, std::span<const Cycle> faces, PartComplex &part)
{
  using Ids = std::array<GlobalIndex, 4>;
  std::vector<std::vector<int>> ranks(part.vertex_ids.size());
  for (const auto &[rank, nodes] : mesh.shared_vertices.with_rank)
    for (const int node : nodes)
      if (part.vertex_of_node[node] >= 0)
        ranks[part.vertex_of_node[node]].push_back(rank);

  parallel::Mail mail;
  std::map<Ids, int *> multiplicities;
  const auto announce = [&](const Cycle &corners, int &multiplicity) {
    Ids ids{-1, -1, -1, -1};
    for (int i = 0; i < 4 && corners[i] >= 0; ++i) {
      if (ranks[corners[i]].empty())
        return;
      ids[i] = part.vertex_ids[corners[i]];
    }
    multiplicities[ids] = &multiplicity;
    for (const int rank : ranks[corners[0]]) {
      mail[rank].write(ids);
      mail[rank].write(multiplicity == CellComplex::grounded);
    }
  };
  CellComplex &complex = part.complex;
  for (int vertex = 0; vertex < complex.n_vertices(); ++vertex)
    announce({vertex, -1, -1, -1}, complex.vertex_multiplicities[vertex]);
  for (int edge = 0; edge < complex.n_edges(); ++edge)
    announce({complex.edges[edge][0], complex.edges[edge][1], -1, -1},
             complex.edge_multiplicities[edge]);
  for (int face = 0; face < complex.n_faces(); ++face)
    announce(faces[face], complex.face_multiplicities[face]);

  for (auto &[sender, message] : parallel::deliver(mesh.comm, std::move(mail)))
    while (!message.exhausted()) {
      const auto entry = multiplicities.find(message.read<Ids>());
      const bool is_grounded = message.read<bool>();
      if (entry != multiplicities.end() && *entry->second != CellComplex::grounded)
        *entry->second = is_grounded ? CellComplex::grounded : *entry->second + 1;
    }
}

} // namespace

Cycle cycle_of(const PartComplex &part, std::span<const int> nodes)
{
  Cycle cycle{-1, -1, -1, -1};
  int n = 0;
  for (std::size_t k = 0, before = nodes.size() - 1; k < nodes.size(); before = k++)
    if (nodes[k] != nodes[before])
      cycle[n++] = part.vertex_of_node[nodes[k]];
  std::rotate(cycle.begin(), std::min_element(cycle.begin(), cycle.begin() + n), cycle.begin() + n);
  if (cycle[1] > cycle[n - 1])
    std::swap(cycle[1], cycle[n - 1]);
  return cycle;
}

Term PartComplex::edge(int from, int to) const
{
  int number = first_edges[std::min(from, to)];
  while (edges[number][1] != std::max(from, to))
    ++number;
  assert(edges[number][0] == std::min(from, to));
  return {number, from < to ? 1 : -1};
}

PartComplex make_part_complex(const Mesh &mesh, const Cores &cores,
                              std::span<const EntitySet> relative)
{
  const std::span<const int> cells = cores.other_cells;
  assert(relative.empty() || std::ssize(relative) == mesh.n_cells());
  PartComplex part;
  list_part_vertices(mesh, cells, part);
  list_part_edges(mesh, cells, part);
  const std::vector<Cycle> faces = list_part_faces(mesh, cores, part);
  for (const int cell : cells)
    if (!relative.empty() && !relative[cell].empty())
      ground_cell(mesh, cell, relative[cell], part);
  anchor_cores(cores, part);
  count_holders(mesh, faces, part);
  if (!mesh.periodicity.empty())
    identify_images(mesh, faces, part);
  return part;
}

} // namespace curlew::mesh
