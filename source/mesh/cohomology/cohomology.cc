// Each rank reduces its cells of the part to a few critical edges for each set of neighbours and
// for each hole. The first rank joins these remainders and solves the rest.

#include "part_complex.h"

#include <curlew/mesh/cohomology.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace curlew::mesh {
namespace {

/// A critical edge, with the names by which all ranks know it and the roots of its ends.
struct CriticalEdge {
  PartComplex::Name name{};
  std::array<GlobalIndex, 2> roots{}; ///< or Reduction::ground
  bool is_odd = false;
};

parallel::Message write_remainder(const PartComplex &part, const Reduction &reduction)
{
  std::vector<CriticalEdge> edges;
  for (std::size_t k = 0; k < reduction.critical_edges.size(); ++k) {
    const int edge = reduction.critical_edges[k];
    CriticalEdge &critical =
        edges.emplace_back(CriticalEdge{part.edge_name(edge), {}, reduction.is_odd[k]});
    for (int end = 0; end < 2; ++end) {
      const int root = reduction.roots[part.complex.edges[edge][end]];
      critical.roots[end] = root == Reduction::ground ? root : part.vertex_name(root);
    }
  }
  parallel::Message message;
  message.write(edges);
  for (const Combination &relation : reduction.relations)
    message.write(relation);
  return message;
}

/// The union of the ranks' remainders.
class Remainders {
public:
  /// Returns the numbers that the sender's critical edges get.
  std::vector<int> add(parallel::Message &message)
  {
    std::vector<int> numbers;
    for (const CriticalEdge &edge : message.read_vector<CriticalEdge>())
      numbers.push_back(add_edge(edge));
    while (!message.exhausted()) {
      for (const Term &term : message.read_vector<Term>())
        joined.face_terms.push_back({numbers[term.index], term.coefficient});
      joined.face_starts.push_back(joined.face_terms.size());
      joined.face_multiplicities.push_back(1);
    }
    return numbers;
  }

  const CellComplex &complex() const { return joined; }

private:
  int add_vertex(GlobalIndex id)
  {
    const auto [entry, is_new] = vertices.try_emplace(id, joined.n_vertices());
    if (is_new)
      joined.vertex_multiplicities.push_back(id == Reduction::ground ? CellComplex::grounded : 1);
    return entry->second;
  }

  int add_edge(const CriticalEdge &edge)
  {
    const auto [entry, is_new] = edges.try_emplace(edge.name, joined.n_edges());
    if (is_new) {
      joined.edges.push_back({add_vertex(edge.roots[0]), add_vertex(edge.roots[1])});
      joined.edge_multiplicities.push_back(1);
      joined.is_odd.push_back(edge.is_odd);
    }
    return entry->second;
  }

  CellComplex joined;
  std::map<GlobalIndex, int> vertices;
  std::map<std::array<GlobalIndex, 2>, int> edges;
};

/// The circulations along this rank's critical edges, in terms of the generators.
GeneralSolution solve_remainders(MPI_Comm comm, parallel::Message own)
{
  Remainders remainders;
  std::map<int, std::vector<int>> edges_of_ranks;
  for (auto &[sender, message] : parallel::deliver(comm, {{0, std::move(own)}}))
    edges_of_ranks[sender] = remainders.add(message);

  const GeneralSolution whole = general_cocycle(remainders.complex());
  parallel::Mail answers;
  for (const auto &[rank, edges] : edges_of_ranks) {
    answers[rank].write(whole.n_parameters);
    for (const int edge : edges)
      answers[rank].write(whole.unknowns[edge]);
  }

  parallel::Message answer = std::move(parallel::deliver(comm, std::move(answers)).at(0));
  GeneralSolution solution{answer.read<int>(), {}};
  while (!answer.exhausted())
    solution.unknowns.push_back(answer.read_vector<Term>());
  return solution;
}

/// The potential at each carrier of a cell, from the circulations between nodes.
template <typename Circulation>
std::array<Combination, 8> integrate_over_cell(const Mesh &mesh, int cell, Circulation circulation)
{
  const std::span<const int> own = mesh.vertices_of(cell), carriers = mesh.carriers_of(cell);
  std::array<Combination, 8> potentials;
  for (int vertex = 1; vertex < std::ssize(own); ++vertex) {
    // An edge lists its lower vertex first, and each vertex but the first has a lower neighbour.
    const int lower = (*std::ranges::find(mesh.reference(cell).edges, vertex,
                                          [](const auto &edge) { return edge[1]; }))[0];
    potentials[vertex] = circulation(own[lower], own[vertex]);
    append_scaled(potentials[vertex], 1, potentials[lower]);
    collect_terms(potentials[vertex]);
  }
  for (std::size_t vertex = 0; vertex < own.size(); ++vertex)
    if (carriers[vertex] != own[vertex]) {
      append_scaled(potentials[vertex], 1, circulation(own[vertex], carriers[vertex]));
      collect_terms(potentials[vertex]);
    }
  return potentials;
}

void add_to_cuts(int cell, const std::array<Combination, 8> &potentials, std::vector<Cut> &cuts)
{
  for (std::size_t vertex = 0; vertex < potentials.size(); ++vertex)
    for (const Term &term : potentials[vertex]) {
      Cut &cut = cuts[term.index];
      if (cut.empty() || cut.back().cell != cell)
        cut.push_back({.cell = cell});
      cut.back().potential[vertex] = term.coefficient;
    }
}

} // namespace

std::vector<Cut> cohomology(const Mesh &mesh, std::span<const int> cells,
                            std::span<const EntitySet> relative)
{
  const Cores cores = grow_cores(mesh, cells, relative);
  const PartComplex part = make_part_complex(mesh, cores, relative);
  Reduction reduction = reduce(part.complex);
  const GeneralSolution critical = solve_remainders(mesh.comm, write_remainder(part, reduction));
  for (Combination &circulation : reduction.circulations)
    circulation = substitute(circulation, critical.unknowns);

  std::vector<char> is_on_a_cut(part.vertex_ids.size());
  for (int edge = 0; edge < std::ssize(part.edges); ++edge)
    if (!reduction.circulations[reduction.edge_circulations[part.complex_edge({edge, 1}).index]]
             .empty())
      for (const int vertex : part.edges[edge])
        is_on_a_cut[vertex] = 1;

  const auto circulation = [&](int from, int to) {
    Term edge = part.complex_edge(part.edge(part.vertex_of_node[from], part.vertex_of_node[to]));
    edge.index = reduction.edge_circulations[edge.index];
    return substitute({&edge, 1}, reduction.circulations);
  };
  std::vector<Cut> cuts(critical.n_parameters);
  for (const int cell : cores.other_cells)
    if (std::ranges::count_if(mesh.vertices_of(cell), [&](int node) {
          return is_on_a_cut[part.vertex_of_node[node]] != 0;
        }) > (mesh.hanging(cell) != nullptr ? 0 : 1))
      add_to_cuts(cell, integrate_over_cell(mesh, cell, circulation), cuts);
  return cuts;
}

} // namespace curlew::mesh
