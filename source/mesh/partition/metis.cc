#include "bisection.h"

#include <curlew/mesh/buckets.h>
#include <curlew/parallel/errors.h>

#include <metis.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <numeric>

namespace curlew::mesh {
namespace {

/// With fewer cells per part, METIS leaves many parts empty and prints complaints.
constexpr int fewest_cells_for_metis = 16;

struct Graph {
  std::vector<idx_t> starts{0}, neighbours;
  std::vector<idx_t> weights; ///< of the edges; may be empty

  idx_t size() const { return static_cast<idx_t>(starts.size() - 1); }
  void end_row() { starts.push_back(static_cast<idx_t>(neighbours.size())); }
};

bool is_connected(const Graph &graph)
{
  std::vector<bool> seen(graph.size());
  std::vector<idx_t> reached{0};
  seen[0] = true;
  for (std::size_t i = 0; i < reached.size(); ++i)
    for (idx_t k = graph.starts[reached[i]]; k < graph.starts[reached[i] + 1]; ++k)
      if (!seen[graph.neighbours[k]]) {
        seen[graph.neighbours[k]] = true;
        reached.push_back(graph.neighbours[k]);
      }
  return std::ssize(reached) == graph.size();
}

using Algorithm = decltype(METIS_PartGraphKway);

std::vector<int> run_metis(Algorithm *algorithm, Graph &graph, idx_t n_parts, bool contiguous)
{
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_CONTIG] = contiguous ? 1 : 0;
  idx_t size = graph.size(), n_constraints = 1, cut = 0;
  std::vector<idx_t> parts(size);
  if (algorithm(&size, &n_constraints, graph.starts.data(), graph.neighbours.data(), nullptr,
                nullptr, graph.weights.empty() ? nullptr : graph.weights.data(), &n_parts, nullptr,
                nullptr, options.data(), &cut, parts.data()) != METIS_OK)
    throw Error("METIS could not partition the mesh, probably for lack of memory. "
                "Partition/Subdomains = auto needs less.");
  return {parts.begin(), parts.end()};
}

Graph graph_of_cells(const DualGraph &cells)
{
  Graph graph;
  for (int cell = 0; cell < cells.n_cells(); ++cell) {
    for (const int neighbour : cells.of(cell))
      if (neighbour >= 0)
        graph.neighbours.push_back(neighbour);
    graph.end_row();
  }
  return graph;
}

/// The graph of the parts, whose weights are the numbers of faces that they share.
Graph graph_of_parts(const DualGraph &cells, const Partition &partition)
{
  const Buckets<int> members = indices_by_key(partition.n_parts(), partition.part_of_cell);
  Graph graph;
  for (int part = 0; part < partition.n_parts(); ++part) {
    std::map<int, int> shared_faces;
    for (const int cell : members[part])
      for (const int neighbour : cells.of(cell))
        if (neighbour >= 0 && partition.part_of_cell[neighbour] != part)
          ++shared_faces[partition.part_of_cell[neighbour]];
    for (const auto &[other, count] : shared_faces) {
      graph.neighbours.push_back(other);
      graph.weights.push_back(count);
    }
    graph.end_row();
  }
  return graph;
}

/// The graph on some of the vertices, which must ascend.
Graph subgraph(const Graph &graph, const std::vector<int> &vertices)
{
  Graph result;
  for (const int vertex : vertices) {
    for (idx_t k = graph.starts[vertex]; k < graph.starts[vertex + 1]; ++k) {
      const auto found = std::ranges::lower_bound(vertices, graph.neighbours[k]);
      if (found != vertices.end() && *found == graph.neighbours[k]) {
        result.neighbours.push_back(found - vertices.begin());
        result.weights.push_back(graph.weights[k]);
      }
    }
    result.end_row();
  }
  return result;
}

/// Gives each of `parts` a place within `place`, by recursive bisection of their graph.
void assign_places(const Graph &graph, const std::vector<int> &parts, Place place,
                   std::vector<Place> &places)
{
  const std::size_t size = parts.size();
  if (size == 1) {
    places[parts[0]] = place;
    return;
  }
  Graph local = subgraph(graph, parts);
  std::vector<int> sides(size);
  if (size > 2 && !local.neighbours.empty())
    sides = run_metis(METIS_PartGraphRecursive, local, 2, false);
  const std::size_t n_upper = std::ranges::count(sides, 1);
  const bool is_balanced = 4 * std::min(n_upper, size - n_upper) >= size;

  std::array<std::vector<int>, 2> halves;
  for (std::size_t i = 0; i < size; ++i)
    halves[is_balanced ? sides[i] : 2 * i / size].push_back(parts[i]);
  for (const int side : {0, 1})
    assign_places(graph, halves[side], place.half(side), places);
}

} // namespace

Partition partition_by_metis(const DualGraph &graph, std::span<const Point> centres, int n_parts)
{
  assert(n_parts >= 1 && std::ssize(centres) == graph.n_cells());
  if (n_parts == 1 || graph.n_cells() / n_parts < fewest_cells_for_metis)
    return partition_by_coordinates(graph, centres, n_parts);
  Graph cells = graph_of_cells(graph);
  if (cells.neighbours.empty())
    return bisect_coordinates(graph, centres, n_parts);

  Partition partition{run_metis(METIS_PartGraphKway, cells, n_parts, is_connected(cells)),
                      std::vector<Place>(n_parts)};
  std::vector<int> parts(n_parts);
  std::iota(parts.begin(), parts.end(), 0);
  assign_places(graph_of_parts(graph, partition), parts, {}, partition.places);
  sort_parts(partition);
  return partition;
}

} // namespace curlew::mesh
