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

/// The edges and faces of a cell that meet at a vertex.
struct Fan {
  struct Face {
    int first, second; ///< places in `ends`
    int opposite;      ///< the vertex of a quadrangle that is on neither edge, or -1
  };
  std::vector<int> ends; ///< of the edges
  std::vector<Face> faces;
};

std::vector<Fan> fans_of(CellType type)
{
  const ReferenceCell &reference = reference_cell(type);
  std::vector<Fan> fans(reference.n_vertices);
  for (const auto &[a, b] : reference.edges) {
    fans[a].ends.push_back(b);
    fans[b].ends.push_back(a);
  }
  for (int face = 0; face < reference.n_faces(); ++face)
    for (int k = 0, n = reference.n_corners(face); k < n; ++k) {
      const std::array<int, 4> &cycle = reference.cycles[face];
      Fan &fan = fans[cycle[k]];
      const auto place = [&](int step) {
        return static_cast<int>(std::ranges::find(fan.ends, cycle[(k + step) % n]) -
                                fan.ends.begin());
      };
      fan.faces.push_back({place(1), place(n - 1), n == 4 ? cycle[k ^ 2] : -1});
    }
  return fans;
}

/// By van Kampen's theorem, a vertex may join a core if its neighbours in cores are connected
/// within the cells around it. This runs over all cells four times, and so avoids branches.
class Grower {
public:
  Grower(const Mesh &the_mesh, std::span<const int> cells, std::span<const EntitySet> the_relative)
      : mesh(the_mesh), relative(the_relative), stride(mesh.kinds.n_nodes),
        cores(mesh.nodes.size(), Cores::none),
        cells_at(mesh.nodes.size(),
                 [&](auto add) {
                   for (const int cell : cells)
                     for (int corner = 0, n = mesh.reference(cell).n_vertices; corner < n; ++corner)
                       add(nodes_of(cell)[corner],
                           Corner{static_cast<unsigned>(cell), static_cast<unsigned>(corner)});
                 }),
        states(mesh.nodes.size(), outside), was_tried(mesh.nodes.size()),
        may_be_grounded(mesh.nodes.size())
  {
    for (const CellType type : mesh.kinds.types())
      fans[type] = fans_of(type);
    for (const int cell : cells)
      if (!relative.empty() && !relative[cell].empty())
        for (const int node : mesh.vertices_of(cell))
          may_be_grounded[node] = true;

    // Vertices with neighbours that their cells do not show wait for ever.
    const auto keep_out = [&](std::span<const int> nodes) {
      for (const int node : nodes)
        states[node] = waiting;
    };
    for (const auto &[rank, nodes] : mesh.shared_vertices.with_rank)
      keep_out(nodes);
    for (const Image &image : mesh.periodicity.images)
      if (image.dimension == 0)
        keep_out(mesh.vertices_of(image.cell).subspan(image.index, 1));
    for (int cell = 0; !mesh.hanging_cells.empty() && cell < mesh.n_cells(); ++cell)
      if (mesh.hanging(cell) != nullptr) {
        keep_out(mesh.vertices_of(cell));
        keep_out(mesh.carriers_of(cell));
      }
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
    met.resize(std::max(met.size(), 4 * cells_at[node].size() + 1));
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
    const CellType type = mesh.cell_types[cell];
    const Fan &fan = fans[type][corner];
    std::array<Neighbours, 4> bits{};
    for (std::size_t k = 0; k < fan.ends.size(); ++k)
      bits[k] = meet(nodes[fan.ends[k]]);
    if (type == CellType::tetrahedron)
      sets.push_back(bits[0] | bits[1] | bits[2]);
    else
      for (const auto [k, l, opposite] : fan.faces)
        sets.push_back(opposite < 0 || cores[nodes[opposite]] != Cores::none ? bits[k] | bits[l]
                                                                             : bits[k]);
    if (!is_near_ground || relative[cell].empty())
      return;

    // The ground counts as a further vertex, with a face over each grounded edge.
    for (const Entity &entity : entities(type))
      if (relative[cell].meets(entity.itself) && (entity.vertices >> corner & 1U) != 0) {
        Neighbours &set = sets.emplace_back(1);
        for (std::size_t k = 0; k < fan.ends.size(); ++k)
          set |= (entity.vertices >> fan.ends[k] & 1U) != 0 ? bits[k] : 0;
      }
  }

  const Mesh &mesh;
  std::span<const EntitySet> relative;
  ByCellType<std::vector<Fan>> fans;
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
  Grower grower(mesh, cells, relative);
  for (const int cell : relative.empty() ? std::span<const int>() : cells)
    if (!relative[cell].empty())
      for (const Entity &entity : entities(mesh.cell_types[cell]))
        if (relative[cell].meets(entity.itself))
          grower.grow_from(mesh.vertices_of(cell)[std::countr_zero(entity.vertices)]);
  for (const int cell : cells)
    grower.grow_from(mesh.vertices_of(cell).front());

  Cores cores{std::move(grower).finish(), {}};
  for (const int cell : cells)
    if (std::ranges::any_of(mesh.vertices_of(cell),
                            [&](int node) { return cores.of_nodes[node] == Cores::none; }))
      cores.other_cells.push_back(cell);
  return cores;
}

} // namespace curlew::mesh
