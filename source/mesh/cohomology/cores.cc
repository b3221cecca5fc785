#include "cores.h"
#include "mesh/cells/cell_geometry.h"

#include <curlew/linalg/disjoint_sets.h>
#include <curlew/linalg/prefetch.h>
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

/// Boyer and Moore's vote. It returns the value that more than half of the entries have, or any
/// entry if there is no such value.
int majority(std::span<const int> values)
{
  int leader = 0, lead = 0;
  for (const int value : values) {
    leader = lead == 0 ? value : leader;
    lead += value == leader ? 1 : -1;
  }
  return leader;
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

/// While a vertex is tried, each of its neighbours in a core has the number of its bit instead.
enum State : std::int16_t { last_bit = 63, inside, outside, met_outside, waiting };

/// What is known of the neighbours of the vertex that is being tried.
struct Trial {
  std::int16_t *states; ///< by node
  int *met;             ///< the neighbours that are not waiting
  Neighbours *sets;
  std::size_t n_met = 0, n_bits = 0, n_sets = 0;

  /// Returns the neighbour's bit, or nothing if it is in no core.
  Neighbours meet(int node)
  {
    const int state = states[node];
    met[n_met] = node;
    n_met += static_cast<std::size_t>(state == inside || state == outside);
    n_bits += static_cast<std::size_t>(state == inside);
    const int next = state == inside ? static_cast<int>(std::min<std::size_t>(n_bits, last_bit))
                                     : state + static_cast<int>(state == outside);
    states[node] = static_cast<std::int16_t>(next);
    return static_cast<Neighbours>(next <= last_bit) << (next & last_bit);
  }

  void add(Neighbours set) { sets[n_sets++] = set; }
};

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
        is_grounded(mesh.nodes.size()), is_next(mesh.nodes.size()),
        pieces(static_cast<int>(mesh.nodes.size()))
  {
    for (const CellType type : mesh.kinds.types())
      fans[type] = fans_of(type);
    for (const int cell : relative.empty() ? std::span<const int>() : cells)
      if (!relative[cell].empty())
        mark_grounded(cell);

    // Some vertices have neighbours that this rank's cells do not show. They never join a core.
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

  /// Grows a core breadth first. A vertex that was turned away is tried again only when a neighbour
  /// has joined.
  void grow_from(int seed)
  {
    if (was_tried[seed])
      return;
    for (held_back.assign(1, seed); !held_back.empty();) {
      front.assign(states[held_back.back()] == outside ? 1 : 0, held_back.back());
      held_back.pop_back();
      while (!front.empty()) {
        advance();
        keep_main_piece();
      }
    }
  }

  void grow_from_ground()
  {
    for (const int node : grounded)
      grow_from(node);
  }

  std::vector<int> finish() && { return std::move(cores); }

private:
  const int *nodes_of(int cell) const { return &mesh.cell_nodes[stride * cell]; }

  void mark_grounded(int cell)
  {
    unsigned vertices = 0;
    for (const Entity &entity : entities(mesh.cell_types[cell]))
      vertices |= relative[cell].meets(entity.itself) ? entity.vertices : 0;
    for (; vertices != 0; vertices &= vertices - 1)
      if (const int node = nodes_of(cell)[std::countr_zero(vertices)]; !is_grounded[node]) {
        is_grounded[node] = true;
        grounded.push_back(node);
      }
  }

  void prefetch_beyond(std::size_t place) const
  {
    const auto ahead = [&](std::size_t steps) {
      return cells_at[front[std::min(place + steps, front.size() - 1)]];
    };
    linalg::prefetch(ahead(6));
    for (const Corner corner : ahead(2))
      linalg::prefetch(nodes_of(corner.cell));
  }

  /// Tries the vertices of the front, and lists the neighbours of those that join.
  void advance()
  {
    for (const int node : front)
      states[node] = waiting;
    for (std::size_t k = 0; k < front.size(); ++k) {
      prefetch_beyond(k);
      const int node = front[k];
      was_tried[node] = true;
      cores[node] = core_for(node);
      const bool has_joined = cores[node] != Cores::none;
      states[node] = has_joined ? inside : outside;
      for (const int other : std::span(met).first(n_met)) {
        const bool is_inside = states[other] != met_outside;
        states[other] = is_inside ? inside : outside;
        if (has_joined && is_inside)
          pieces.join(node, other);
        else if (has_joined && !is_next[other]) {
          is_next[other] = true;
          next.push_back(other);
          piece_of_next.push_back(node);
        }
      }
    }
  }

  /// A front that passes a ring falls into pieces. Side by side they would leave a long seam behind
  /// it, so all but one are held back, and that one closes in on them. Only the size of the cuts
  /// depends on which it is.
  void keep_main_piece()
  {
    for (int &member : piece_of_next)
      member = pieces.lowest(member);
    const int main_piece = majority(piece_of_next);
    pieces.separate(behind);
    pieces.separate(front);
    behind.swap(front);
    front.clear();
    for (std::size_t k = 0; k < next.size(); ++k) {
      is_next[next[k]] = false;
      (piece_of_next[k] == main_piece ? front : held_back).push_back(next[k]);
    }
    std::ranges::sort(front); // for the cache
    next.clear();
    piece_of_next.clear();
  }

  int core_for(int node)
  {
    constexpr std::size_t most_ends = 4, most_sets = 14; // at the apex of a pyramid
    const std::span<const Corner> corners = cells_at[node];
    met.resize(std::max(met.size(), most_ends * corners.size() + 1));
    sets.resize(std::max(sets.size(), most_sets * corners.size()));
    const Trial trial = mesh.kinds.is_only(CellType::tetrahedron) && !is_grounded[node]
                            ? try_in_tetrahedra(corners)
                            : try_in_any_cells(corners, is_grounded[node]);
    n_met = trial.n_met;

    const std::span<const Neighbours> found(sets.data(), trial.n_sets);
    const Neighbours all = std::reduce(found.begin(), found.end(), Neighbours{0}, std::bit_or());
    if (all == 0)
      return ++n_floating;
    if (trial.n_bits > last_bit || !are_connected(found, all))
      return Cores::none;
    return (all & 1U) != 0
               ? Cores::ground
               : cores[*std::ranges::find(met, 1, [&](int other) { return states[other]; })];
  }

  Trial try_in_tetrahedra(std::span<const Corner> corners)
  {
    Trial trial{states.data(), met.data(), sets.data()};
    const int *const all_nodes = mesh.cell_nodes.data();
    for (const std::size_t width = stride; const Corner corner : corners) {
      const int *nodes = all_nodes + width * corner.cell;
      Neighbours set = 0;
      for (const unsigned step : {1U, 2U, 3U})
        set |= trial.meet(nodes[corner.index ^ step]);
      trial.add(set);
    }
    return trial;
  }

  Trial try_in_any_cells(std::span<const Corner> corners, bool on_ground)
  {
    Trial trial{states.data(), met.data(), sets.data()};
    for (const Corner corner : corners)
      add_sets(corner.cell, corner.index, on_ground, trial);
    return trial;
  }

  void add_sets(int cell, int corner, bool on_ground, Trial &trial) const
  {
    const int *nodes = nodes_of(cell);
    const CellType type = mesh.cell_types[cell];
    const Fan &fan = fans[type][corner];
    std::array<Neighbours, 4> bits{};
    for (std::size_t k = 0; k < fan.ends.size(); ++k)
      bits[k] = trial.meet(nodes[fan.ends[k]]);
    for (const auto [k, l, opposite] : fan.faces)
      trial.add(opposite < 0 || cores[nodes[opposite]] != Cores::none ? bits[k] | bits[l]
                                                                      : bits[k]);
    if (!on_ground || relative[cell].empty())
      return;

    // The ground counts as a further vertex, with a face over each grounded edge.
    for (const Entity &entity : entities(type))
      if (relative[cell].meets(entity.itself) && (entity.vertices >> corner & 1U) != 0) {
        Neighbours set = 1;
        for (std::size_t k = 0; k < fan.ends.size(); ++k)
          set |= (entity.vertices >> fan.ends[k] & 1U) != 0 ? bits[k] : 0;
        trial.add(set);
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
  std::vector<bool> was_tried, is_grounded, is_next;

  std::vector<int> grounded; ///< the vertices
  std::vector<int> behind, front, next, held_back;
  std::vector<int> piece_of_next; ///< a neighbour that has just joined
  linalg::DisjointSets pieces;    ///< the connected pieces of `front` and `behind`

  // The arrays that a Trial works in, and the number of neighbours that the last one met.
  std::vector<Neighbours> sets;
  std::vector<int> met;
  std::size_t n_met = 0;
};

} // namespace

// Cores grow from the ground first, since no other can take it in.
Cores grow_cores(const Mesh &mesh, std::span<const int> cells, std::span<const EntitySet> relative)
{
  Grower grower(mesh, cells, relative);
  grower.grow_from_ground();
  for (const int cell : cells)
    grower.grow_from(mesh.vertices_of(cell).front());

  Cores cores{std::move(grower).finish(), {}};
  for (const int cell : cells)
    if (std::ranges::any_of(mesh.vertices_of(cell),
                            [&](int node) { return cores.core_of_node[node] == Cores::none; }))
      cores.other_cells.push_back(cell);
  return cores;
}

} // namespace curlew::mesh
