#include "cores.h"
#include "mesh/cells/cell_geometry.h"

#include <curlew/mesh/buckets.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <utility>

namespace curlew::mesh {
namespace {

/// Some of the neighbours that a vertex has in cores, a bit for each. The lowest is the ground.
using Neighbours = std::uint64_t;

/// Whether sets that overlap, or are linked by others that do, make up all of these.
bool are_connected(std::span<const Neighbours> sets, Neighbours all)
{
  Neighbours reached = all & -all;
  for (Neighbours before = 0; reached != all && reached != before;) {
    before = reached;
    for (const Neighbours set : sets)
      reached |= (set & reached) != 0 ? set : 0;
  }
  return reached == all;
}

struct Corner {
  unsigned cell : 29, index : 3;
};

/// By van Kampen's theorem, a vertex may join a core if its neighbours in cores are connected
/// within the cells around it. This runs over all cells four times, and so avoids branches.
class Grower {
public:
  Grower(const Mesh &the_mesh, std::span<const int> cells, std::span<const EntitySet> the_relative)
      : mesh(the_mesh), relative(the_relative), n_vertices(mesh.reference().n_vertices),
        stride(mesh.nodes_per_cell()), cores(mesh.nodes.size(), Cores::none),
        cells_at(mesh.nodes.size(),
                 [&](auto add) {
                   for (const int cell : cells)
                     for (int corner = 0; corner < n_vertices; ++corner)
                       add(nodes_of(cell)[corner],
                           Corner{static_cast<unsigned>(cell), static_cast<unsigned>(corner)});
                 }),
        states(mesh.nodes.size(), outside), was_tried(mesh.nodes.size()),
        may_be_grounded(mesh.nodes.size())
  {
    for (const int cell : cells)
      for (int corner = 0; !relative.empty() && !relative[cell].empty() && corner < n_vertices;
           ++corner)
        may_be_grounded[nodes_of(cell)[corner]] = true;
    for (const int node : mesh.ghosts.vertices)
      states[node] = waiting; // for ever
  }

  /// A vertex that was turned away is tried again only when a neighbour has joined.
  void grow_from(int seed)
  {
    if (states[seed] != outside || was_tried[seed])
      return;
    states[seed] = waiting;
    queue.assign(1, seed);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const int node = queue[next];
      was_tried[node] = true;
      cores[node] = core_for(node);
      const bool has_joined = cores[node] != Cores::none;
      states[node] = has_joined ? inside : outside;
      for (const int other : std::span(met).first(n_met)) {
        const bool is_new = states[other] == met_outside;
        if (is_new && has_joined)
          queue.push_back(other);
        states[other] = !is_new ? inside : has_joined ? waiting : outside;
      }
    }
  }

  std::vector<int> finish() && { return std::move(cores); }

private:
  /// While a vertex is tried, each of its neighbours in a core has the number of its bit instead.
  static constexpr std::int16_t last_bit = 63, inside = 64, outside = 65, met_outside = 66,
                                waiting = 67;

  const int *nodes_of(int cell) const { return &mesh.cell_nodes[stride * cell]; }

  /// Returns the neighbour's bit, or nothing if it is in no core.
  Neighbours meet(int node)
  {
    std::int16_t state = states[node];
    met[n_met] = node;
    n_met += static_cast<std::size_t>(state == inside || state == outside);
    n_bits += static_cast<std::size_t>(state == inside);
    state = state == inside ? static_cast<int>(std::min<std::size_t>(n_bits, last_bit))
                            : state + static_cast<int>(state == outside);
    states[node] = state;
    return static_cast<Neighbours>(state <= last_bit) << (state & last_bit);
  }

  int core_for(int node)
  {
    n_met = 0;
    n_bits = 0;
    met.resize(std::max(met.size(), 3 * cells_at[node].size() + 1));
    sets.clear();
    for (const Corner corner : cells_at[node])
      add_sets(corner.cell, corner.index, may_be_grounded[node]);

    const Neighbours all = std::reduce(sets.begin(), sets.end(), Neighbours{0}, std::bit_or());
    if (all == 0)
      return ++n_floating;
    if (std::cmp_greater(n_bits, last_bit) || !are_connected(sets, all))
      return Cores::none;
    return (all & 1U) != 0
               ? Cores::ground
               : cores[*std::ranges::find(met, 1, [&](int other) { return states[other]; })];
  }

  void add_sets(int cell, int corner, bool is_near_ground)
  {
    const int *nodes = nodes_of(cell);
    const bool is_tetrahedron = n_vertices == 4;
    const std::array ends{corner ^ 1, corner ^ 2,
                          corner ^ (is_tetrahedron ? 3 : 4)}; // of its edges
    const std::array bits{meet(nodes[ends[0]]), meet(nodes[ends[1]]), meet(nodes[ends[2]])};
    if (is_tetrahedron)
      sets.push_back(bits[0] | bits[1] | bits[2]);
    for (int k = 0, l = 2; !is_tetrahedron && k < 3; l = k++)
      sets.push_back(cores[nodes[ends[k] ^ ends[l] ^ corner]] != Cores::none ? bits[k] | bits[l]
                                                                             : bits[k]);
    if (!is_near_ground || relative[cell].empty())
      return;

    // The ground counts as a further vertex, with a face over each grounded edge.
    for (const Entity &entity : entities(mesh.cell_type))
      if (relative[cell].meets(entity.itself) && (entity.vertices >> corner & 1U) != 0) {
        Neighbours &set = sets.emplace_back(1);
        for (int k = 0; k < 3; ++k)
          set |= (entity.vertices >> ends[k] & 1U) != 0 ? bits[k] : 0;
      }
  }

  const Mesh &mesh;
  std::span<const EntitySet> relative;
  std::ptrdiff_t n_vertices;
  std::size_t stride;
  std::vector<int> cores; ///< by node
  int n_floating = 0;
  Buckets<Corner> cells_at;
  std::vector<std::int16_t> states;
  std::vector<bool> was_tried, may_be_grounded;
  std::vector<int> queue;

  // Of the vertex that is being tried.
  std::vector<Neighbours> sets;
  std::vector<int> met; ///< its neighbours, but for those that are waiting
  std::size_t n_met = 0;
  std::size_t n_bits = 0;
};

} // namespace

// Cores grow from the ground first, since no other can take it in.
Cores grow_cores(const Mesh &mesh, std::span<const int> cells, std::span<const EntitySet> relative)
{
  const int n_vertices = mesh.reference().n_vertices;
  const std::size_t stride = mesh.nodes_per_cell();
  const auto vertices_of = [&](int cell) {
    return std::span(mesh.cell_nodes).subspan(stride * cell, n_vertices);
  };
  Grower grower(mesh, cells, relative);
  for (const int cell : relative.empty() ? std::span<const int>() : cells)
    if (!relative[cell].empty())
      for (const Entity &entity : entities(mesh.cell_type))
        if (relative[cell].meets(entity.itself))
          grower.grow_from(vertices_of(cell)[std::countr_zero(entity.vertices)]);
  for (const int cell : cells)
    grower.grow_from(vertices_of(cell).front());

  Cores cores{std::move(grower).finish(), {}};
  for (const int cell : cells)
    if (std::ranges::any_of(vertices_of(cell),
                            [&](int node) { return cores.of_nodes[node] == Cores::none; }))
      cores.other_cells.push_back(cell);
  return cores;
}

} // namespace curlew::mesh
