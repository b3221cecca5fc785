#include "mesh/cells/cell_geometry.h"
#include "mesh/cells/faces.h"
#include "mesh/hash.h"

#include <curlew/mesh/buckets.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/topology.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cassert>
#include <utility>

namespace curlew::mesh {
namespace {

/// A face as one cell sees it, filed under its lowest vertex.
struct Side {
  int next = 0, previous = 0; ///< the vertices after and before the lowest, anticlockwise
  int opposite = -1;          ///< a quadrangle's fourth vertex
  int slot = 0;               ///< in DualGraph::neighbours

  bool is_same_face(const Side &other) const
  {
    return std::minmax(next, previous) == std::minmax(other.next, other.previous) &&
           opposite == other.opposite;
  }
};

Buckets<Side> sides_by_lowest_vertex(const Cells &mesh)
{
  return {mesh.nodes.size(), [&](auto add) {
            for (int cell = 0; cell < mesh.n_cells(); ++cell)
              for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
                if (is_cap(mesh, cell, face))
                  continue;
                const std::array<int, 4> cycle = face_cycle(mesh, cell, face);
                const int n = cycle[3] < 0 ? 3 : 4;
                const int lowest =
                    std::min_element(cycle.begin(), cycle.begin() + n) - cycle.begin();
                add(cycle[lowest],
                    Side{cycle[lowest + 1 == n ? 0 : lowest + 1],
                         cycle[lowest == 0 ? n - 1 : lowest - 1], n == 4 ? cycle[lowest ^ 2] : -1,
                         cell * mesh.kinds.n_faces + face});
              }
          }};
}

/// Calls visit(earlier, later) for each two sides of one face.
template <typename Visitor>
void for_each_pair_of_sides(const Cells &mesh, Visitor visit)
{
  const Buckets<Side> buckets = sides_by_lowest_vertex(mesh);

  // The sides at a vertex go into a small hash table, by their other vertices. `latest` has the
  // last side with each hash, and `earlier` leads from a side to the one before it.
  std::vector<int> latest, earlier;
  for (std::size_t vertex = 0; vertex < mesh.nodes.size(); ++vertex) {
    const std::span<const Side> sides = buckets[vertex];
    latest.assign(std::bit_ceil(2 * sides.size()), -1);
    earlier.resize(sides.size());
    for (int i = 0; i < std::ssize(sides); ++i) {
      const auto [low, high] = std::minmax(sides[i].next, sides[i].previous);
      int &head = latest[hash(low, high) & (latest.size() - 1)];
      for (int j = head; j >= 0; j = earlier[j])
        if (sides[j].is_same_face(sides[i]))
          visit(sides[j], sides[i]);
      earlier[i] = std::exchange(head, i);
    }
  }
}

DualGraph unconnected_graph(const Cells &mesh)
{
  const std::size_t width = mesh.kinds.n_faces;
  DualGraph graph{mesh.kinds.n_faces,
                  std::vector<int>(mesh.n_cells() * width, DualGraph::boundary)};
  for (int cell = 0; mesh.kinds.n_types > 1 && cell < mesh.n_cells(); ++cell)
    for (std::size_t face = mesh.reference(cell).n_faces(); face < width; ++face)
      graph.neighbours[cell * width + face] = DualGraph::no_face;
  for (int cell = 0; mesh.kinds.is_section() && cell < mesh.n_cells(); ++cell)
    for (const int cap : {0, mesh.reference(cell).n_faces() - 1})
      graph.neighbours[cell * width + cap] = DualGraph::no_face;
  return graph;
}

void join(const SerialMesh &mesh, const Side &a, const Side &b, DualGraph &graph)
{
  const int first = a.slot / graph.faces_per_cell, second = b.slot / graph.faces_per_cell;
  const bool third = graph.neighbours[a.slot] >= 0;
  if (third || a.next == b.next)
    throw InputError(
        fmt::format("{}: {} and {} {}. Cells overlap or are listed twice: join the volumes with "
                    "BooleanFragments or Coherence, and generate the mesh again.",
                    mesh.name, describe_cell(mesh, first), describe_cell(mesh, second),
                    third ? "share a face with a third cell, so the mesh is not a manifold"
                          : "lie on the same side of the face that they share"));
  graph.neighbours[a.slot] = second;
  graph.neighbours[b.slot] = first;
}

bool repeats_a_vertex(std::span<const int> vertices)
{
  for (std::size_t i = 1; i < vertices.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (vertices[i] == vertices[j])
        return true;
  return false;
}

} // namespace

std::string describe_cell(const SerialMesh &mesh, int cell)
{
  return fmt::format("element {} near ({:.4g})",
                     mesh.element_numbers.empty() ? cell : mesh.element_numbers[cell],
                     fmt::join(mesh.centre(cell), ", "));
}

void orient_cells(SerialMesh &mesh)
{
  assert(mesh.cell_nodes.size() == mesh.cell_types.size() * mesh.kinds.n_nodes);
  assert(std::ranges::all_of(mesh.cell_nodes,
                             [&](int node) { return 0 <= node && node < std::ssize(mesh.nodes); }));
  const int degree = mesh.geometry_degree();
  for (const CellType type : mesh.kinds.types()) {
    const ShapeTest straight(type, 1), curved(type, degree);
    const std::vector<int> mirror = mirrored_nodes(type, degree);
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      if (mesh.cell_types[cell] != type)
        continue;
      const std::span<int> nodes(&mesh.cell_nodes[std::size_t(cell) * mesh.kinds.n_nodes],
                                 mirror.size());
      const Shape shape = straight(mesh.nodes, nodes);
      if (shape == Shape::broken || repeats_a_vertex(mesh.vertices_of(cell)))
        throw InputError(
            fmt::format("{}: {} is degenerate: flat, collapsed or tangled. Generate the "
                        "mesh again, finer there or with Mesh.Optimize = 1.",
                        mesh.name, describe_cell(mesh, cell)));
      if (degree > 1 && curved(mesh.nodes, nodes) != shape)
        throw InputError(
            fmt::format("{}: {} is curved so far that it is tangled. Generate the mesh "
                        "again, finer there or with Mesh.HighOrderOptimize = 2.",
                        mesh.name, describe_cell(mesh, cell)));
      for (int node = 0; shape == Shape::inverted && node < std::ssize(mirror); ++node)
        if (node < mirror[node])
          std::swap(nodes[node], nodes[mirror[node]]);
    }
  }
}

DualGraph connect_cells(const SerialMesh &mesh)
{
  DualGraph graph = unconnected_graph(mesh);
  for_each_pair_of_sides(mesh, [&](const Side &a, const Side &b) { join(mesh, a, b, graph); });
  return graph;
}

DualGraph find_neighbours(const Cells &mesh)
{
  DualGraph graph = unconnected_graph(mesh);
  for_each_pair_of_sides(mesh, [&](const Side &a, const Side &b) {
    if (a.next == b.next)
      return; // These are siblings that hang on one face.
    graph.neighbours[a.slot] = b.slot / graph.faces_per_cell;
    graph.neighbours[b.slot] = a.slot / graph.faces_per_cell;
  });
  return graph;
}

std::vector<Point> cell_centres(const Cells &mesh)
{
  std::vector<Point> centres(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    centres[cell] = mesh.centre(cell);
  return centres;
}

EntityNumbers number_vertices(const Cells &mesh)
{
  const std::size_t width = mesh.kinds.n_vertices;
  EntityNumbers vertices{mesh.kinds.n_vertices, std::vector<int>(mesh.n_cells() * width, -1), 0};
  std::vector<int> number_of_node(mesh.nodes.size(), -1);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (std::size_t slot = cell * width; const int node : mesh.carriers_of(cell)) {
      if (number_of_node[node] < 0)
        number_of_node[node] = vertices.count++;
      vertices.by_slot[slot++] = number_of_node[node];
    }
  return vertices;
}

EntityNumbers number_edges(const Cells &mesh)
{
  struct Use {
    int upper_vertex = 0;
    int slot = 0;
  };
  const int width = mesh.kinds.n_edges;
  const Buckets<Use> uses(mesh.nodes.size(), [&](auto add) {
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      const std::span<const int> own = mesh.vertices_of(cell);
      const bool hangs = mesh.hanging(cell) != nullptr;
      for (int edge = 0; const auto &[a, b] : mesh.reference(cell).edges) {
        const std::span<const int> nodes =
            hangs ? mesh.vertices_for(cell, EntitySet::of(1, edge)) : own;
        add(std::min(nodes[a], nodes[b]), Use{std::max(nodes[a], nodes[b]), cell * width + edge++});
      }
    }
  });

  EntityNumbers edges{width, std::vector<int>(std::size_t(mesh.n_cells()) * width, -1), 0};
  std::vector<int> latest_edge_to(mesh.nodes.size(), -1);
  for (std::size_t lower_vertex = 0; lower_vertex < mesh.nodes.size(); ++lower_vertex) {
    const int first = edges.count;
    for (const Use &use : uses[lower_vertex]) {
      int &edge = latest_edge_to[use.upper_vertex];
      if (edge < first)
        edge = edges.count++;
      edges.by_slot[use.slot] = edge;
    }
  }
  return edges;
}

EntityNumbers number_faces(const Cells &mesh)
{
  const int width = mesh.kinds.n_faces;
  EntityNumbers faces{width, std::vector<int>(std::size_t(mesh.n_cells()) * width, -1), 0};
  // The first pass gives each side the slot of an earlier side of its face, if there is one. The
  // second replaces the slots by the numbers of the faces.
  for_each_pair_of_sides(mesh,
                         [&](const Side &a, const Side &b) { faces.by_slot[b.slot] = a.slot; });
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      int &entry = faces.by_slot[cell * width + face];
      entry = entry < 0 ? faces.count++ : faces.by_slot[entry];
    }
  return faces;
}

} // namespace curlew::mesh
