#include "neighbours.h"
#include "part_complex.h"

#include <curlew/mesh/buckets.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <utility>

namespace curlew::mesh {
namespace {

/// The vertices of a vertex, an edge or a face, padded with -1. Those of a face go around it from
/// the lowest one towards the lower of its neighbours.
using Corners = std::array<int, 4>;

int count_corners(const Corners &corners)
{
  return static_cast<int>(std::ranges::find(corners, -1) - corners.begin());
}

Corners corners_of_face(const PartComplex &part, std::span<const int> nodes,
                        const std::array<int, 4> &face)
{
  const auto vertex = [&](int corner) { return part.vertex_of_node[nodes[face[corner]]]; };
  const int n = count_corners(face);
  Corners cycle = n == 3 ? Corners{vertex(0), vertex(1), vertex(2), -1}
                         : Corners{vertex(0), vertex(1), vertex(3), vertex(2)};
  std::rotate(cycle.begin(), std::min_element(cycle.begin(), cycle.begin() + n), cycle.begin() + n);
  if (cycle[1] > cycle[n - 1])
    std::swap(cycle[1], cycle[n - 1]);
  return cycle;
}

void list_part_vertices(const Mesh &mesh, std::span<const int> cells, PartComplex &part)
{
  part.vertex_of_node.assign(mesh.nodes.size(), -1);
  std::vector<std::pair<GlobalIndex, int>> ids_and_nodes;
  for (const int cell : cells)
    for (const int node : mesh.nodes_of(cell).first(mesh.reference().n_vertices))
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
    for (const int cell : cells) {
      const std::span<const int> nodes = mesh.nodes_of(cell);
      for (const auto &[a, b] : mesh.reference().edges) {
        const int from = part.vertex_of_node[nodes[a]], to = part.vertex_of_node[nodes[b]];
        add(std::min(from, to), std::max(from, to));
      }
    }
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
  part.complex.edge_multiplicities.assign(edges.size(), 1);
}

/// Returns the corners of the faces, which ascend.
std::vector<Corners> list_part_faces(const Mesh &mesh, std::span<const int> cells,
                                     PartComplex &part)
{
  const Buckets<Corners> by_lowest(part.vertex_ids.size(), [&](auto add) {
    for (const int cell : cells)
      for (const std::array<int, 4> &face : mesh.reference().faces) {
        const Corners corners = corners_of_face(part, mesh.nodes_of(cell), face);
        add(corners[0], corners);
      }
  });
  std::vector<Corners> faces;
  for (std::size_t vertex = 0; vertex < part.vertex_ids.size(); ++vertex) {
    const auto first =
        faces.insert(faces.end(), by_lowest[vertex].begin(), by_lowest[vertex].end());
    std::sort(first, faces.end());
    faces.erase(std::unique(first, faces.end()), faces.end());
  }

  CellComplex &complex = part.complex;
  for (const Corners &face : faces) {
    const int n = count_corners(face);
    for (int side = 0; side < n; ++side)
      complex.face_terms.push_back(part.edge(face[side], face[side + 1 == n ? 0 : side + 1]));
    complex.face_starts.push_back(complex.face_terms.size());
  }
  complex.face_multiplicities.assign(faces.size(), 1);
  return faces;
}

void ground_cell(const Mesh &mesh, int cell, EntitySet entities, PartComplex &part)
{
  const ReferenceCell &reference = mesh.reference();
  const auto vertex = [&](int corner) { return part.vertex_of_node[mesh.nodes_of(cell)[corner]]; };
  const auto is_on_a_face = [&](int a, int b) {
    for (int face = 0; face < reference.n_faces(); ++face)
      if (entities.has_face(face) && std::ranges::count(reference.faces[face], a) > 0 &&
          std::ranges::count(reference.faces[face], b) > 0)
        return true;
    return false;
  };
  for (int edge = 0; edge < reference.n_edges(); ++edge)
    if (const auto [a, b] = reference.edges[edge]; entities.has_edge(edge) || is_on_a_face(a, b)) {
      const int number = part.edge(vertex(a), vertex(b)).index;
      part.complex.edge_multiplicities[number] = CellComplex::grounded;
      entities.add_vertex(a);
      entities.add_vertex(b);
    }
  for (int corner = 0; corner < reference.n_vertices; ++corner)
    if (entities.has_vertex(corner))
      part.complex.vertex_multiplicities[vertex(corner)] = CellComplex::grounded;
}

void anchor_cores(const Cores &cores, PartComplex &part)
{
  part.complex.anchors.assign(part.vertex_ids.size(), -1);
  std::map<int, int> first_vertices;
  for (std::size_t node = 0; node < cores.of_nodes.size(); ++node)
    if (const int vertex = part.vertex_of_node[node], core = cores.of_nodes[node];
        vertex >= 0 && core != Cores::none) {
      part.complex.anchors[vertex] = first_vertices.try_emplace(core, vertex).first->second;
      if (core == Cores::ground)
        part.complex.vertex_multiplicities[vertex] = CellComplex::grounded;
    }
}

/// Tells the neighbours of each entity that they may hold too, and counts their answers.
void count_holders(const Mesh &mesh, std::span<const Corners> faces, PartComplex &part)
{
  using Ids = std::array<GlobalIndex, 4>;
  std::vector<std::vector<int>> ranks(part.vertex_ids.size());
  for (const auto &[node, others] : ranks_at_vertices(mesh))
    if (part.vertex_of_node[node] >= 0)
      ranks[part.vertex_of_node[node]].assign(others.begin(), others.end());

  parallel::Mail mail;
  std::map<Ids, int *> multiplicities;
  const auto announce = [&](const Corners &corners, int &multiplicity) {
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

Term PartComplex::edge(int from, int to) const
{
  int number = first_edges[std::min(from, to)];
  while (complex.edges[number][1] != std::max(from, to))
    ++number;
  assert(complex.edges[number][0] == std::min(from, to));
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
  const std::vector<Corners> faces = list_part_faces(mesh, cells, part);
  for (const int cell : cells)
    if (!relative.empty() && !relative[cell].empty())
      ground_cell(mesh, cell, relative[cell], part);
  anchor_cores(cores, part);
  count_holders(mesh, faces, part);
  return part;
}

} // namespace curlew::mesh
