#include "reduction.h"

#include <curlew/mesh/buckets.h>

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <map>
#include <set>
#include <utility>

namespace curlew::mesh {
namespace {

class Reducer {
public:
  explicit Reducer(const CellComplex &whole)
      : complex(whole), edges_at(whole.n_vertices(),
                                 [&](auto add) {
                                   for (int edge = 0; edge < whole.n_edges(); ++edge)
                                     for (const int vertex : whole.edges[edge])
                                       add(vertex, edge);
                                 }),
        faces_at(whole.n_edges(),
                 [&](auto add) {
                   for (int face = 0; face < whole.n_faces(); ++face)
                     for (const Term &side : whole.boundary(face))
                       add(side.index, face);
                 }),
        n_open_sides(whole.n_faces()), is_odd_from_root(whole.n_vertices())
  {
    for (const int multiplicity : complex.vertex_multiplicities)
      result.roots.push_back(multiplicity == CellComplex::grounded ? Reduction::ground : open);
    for (const int multiplicity : complex.edge_multiplicities)
      result.edge_circulations.push_back(multiplicity == CellComplex::grounded ? zero : open);
    const auto is_anchored = [&](int vertex) { return complex.anchors[vertex] >= 0; };
    for (int vertex = 0; vertex < std::ssize(complex.anchors); ++vertex)
      if (is_anchored(vertex) && result.roots[vertex] == open)
        result.roots[vertex] = complex.anchors[vertex];
    for (int edge = 0; !complex.anchors.empty() && edge < complex.n_edges(); ++edge)
      if (std::ranges::all_of(complex.edges[edge], is_anchored))
        result.edge_circulations[edge] = zero;
    number_of({});
  }

  /// Grows trees breadth first, from the vertices that have a root, and then from new roots.
  void grow_forest(int multiplicity)
  {
    for (int vertex = 0; vertex < complex.n_vertices(); ++vertex)
      if (result.roots[vertex] != open)
        queue.push_back(vertex);
    extend_trees(multiplicity);
    for (int vertex = 0; vertex < complex.n_vertices(); ++vertex)
      if (result.roots[vertex] == open && complex.vertex_multiplicities[vertex] == multiplicity) {
        result.roots[vertex] = vertex;
        queue.push_back(vertex);
        extend_trees(multiplicity);
      }
  }

  /// A face with one open side determines that side. If no face has, an edge becomes critical.
  void eliminate_edges(int multiplicity)
  {
    for (int face = 0; face < complex.n_faces(); ++face)
      if (complex.face_multiplicities[face] == multiplicity) {
        n_open_sides[face] = std::ranges::count_if(
            complex.boundary(face), [&](const Term &side) { return is_open(side.index); });
        if (n_open_sides[face] == 1)
          queue.push_back(face);
      }
    close_faces();
    for (int edge = 0; edge < complex.n_edges(); ++edge)
      if (is_open(edge) && complex.edge_multiplicities[edge] == multiplicity) {
        determine(edge, {{static_cast<int>(result.critical_edges.size()), 1}});
        result.critical_edges.push_back(edge);
        const auto [a, b] = complex.edges[edge];
        result.is_odd.push_back(is_odd(edge) != (is_odd_from_root[a] != is_odd_from_root[b]));
        close_faces();
      }
  }

  Reduction finish() &&
  {
    std::set<Combination> relations;
    for (int face = 0; face < complex.n_faces(); ++face)
      if (const Combination &curl = known_circulation(face, 1); !curl.empty())
        relations.insert(curl);
    result.relations.assign(relations.begin(), relations.end());
    return std::move(result);
  }

private:
  static constexpr int open = -2, zero = 0;

  bool is_open(int edge) const { return result.edge_circulations[edge] == open; }

  bool is_odd(int edge) const { return !complex.is_odd.empty() && complex.is_odd[edge]; }

  void extend_trees(int multiplicity)
  {
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const int vertex = queue[next];
      for (const int edge : edges_at[vertex]) {
        const int other = complex.edges[edge][complex.edges[edge][0] == vertex ? 1 : 0];
        if (result.roots[other] == open && complex.edge_multiplicities[edge] == multiplicity) {
          result.roots[other] = result.roots[vertex];
          is_odd_from_root[other] = is_odd_from_root[vertex] != is_odd(edge);
          result.edge_circulations[edge] = zero;
          queue.push_back(other);
        }
      }
    }
    queue.clear();
  }

  void close_faces()
  {
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const int face = queue[next];
      for (const Term &side : complex.boundary(face))
        if (is_open(side.index) && std::abs(side.coefficient) == 1)
          determine(side.index, known_circulation(face, -side.coefficient));
    }
    queue.clear();
  }

  void determine(int edge, const Combination &circulation)
  {
    result.edge_circulations[edge] = circulation.empty() ? zero : number_of(circulation);
    for (const int face : faces_at[edge])
      if (complex.face_multiplicities[face] == complex.edge_multiplicities[edge] &&
          --n_open_sides[face] == 1)
        queue.push_back(face);
  }

  /// `factor` times the sum around the face, without its open sides. The result is valid until the
  /// next call.
  const Combination &known_circulation(int face, int factor)
  {
    sum.clear();
    for (const Term &side : complex.boundary(face))
      if (const int number = result.edge_circulations[side.index]; number > zero)
        append_scaled(sum, factor * side.coefficient, result.circulations[number]);
    if (sum.size() > 1)
      collect_terms(sum);
    return sum;
  }

  int number_of(const Combination &circulation)
  {
    const auto [entry, is_new] = numbers.try_emplace(circulation, numbers.size());
    if (is_new)
      result.circulations.push_back(circulation);
    return entry->second;
  }

  const CellComplex &complex;
  Buckets<int> edges_at, faces_at; ///< by vertex and by edge
  std::vector<int> n_open_sides;
  std::vector<bool> is_odd_from_root;
  std::vector<int> queue;
  Combination sum;
  std::map<Combination, int> numbers; ///< the places in result.circulations
  Reduction result;
};

} // namespace

Reduction reduce(const CellComplex &complex)
{
  std::set<int, std::greater<>> multiplicities;
  multiplicities.insert(complex.vertex_multiplicities.begin(), complex.vertex_multiplicities.end());
  multiplicities.insert(complex.edge_multiplicities.begin(), complex.edge_multiplicities.end());
  multiplicities.erase(CellComplex::grounded);

  Reducer reducer(complex);
  for (const int multiplicity : multiplicities) {
    reducer.grow_forest(multiplicity);
    reducer.eliminate_edges(multiplicity);
  }
  return std::move(reducer).finish();
}

GeneralSolution general_cocycle(const CellComplex &complex)
{
  Reduction reduction = reduce(complex);
  // The value at a root is still free, and can cancel the circulation around one odd loop.
  std::set<int> settled_roots{Reduction::ground};
  for (int k = 0; k < std::ssize(reduction.critical_edges); ++k)
    if (reduction.is_odd[k] &&
        settled_roots.insert(reduction.roots[complex.edges[reduction.critical_edges[k]][0]]).second)
      reduction.relations.push_back({{k, 1}});
  const GeneralSolution critical =
      solve_over_integers(static_cast<int>(reduction.critical_edges.size()), reduction.relations);
  GeneralSolution solution{critical.n_parameters, {}};
  for (const int number : reduction.edge_circulations)
    solution.unknowns.push_back(substitute(reduction.circulations[number], critical.unknowns));
  return solution;
}

} // namespace curlew::mesh
