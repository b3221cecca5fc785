#include "mesh/cells/cell_geometry.h"
#include "mesh/hash.h"
#include "mesh/layers/rebuilding.h"
#include "pieces.h"

#include <curlew/input/text.h>
#include <curlew/mesh/rims.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

// The cells at the rims are first cut into simple ones, which touch one rim each. An edge of those
// either lies in a rim, or leads away from it and is cut at each level, or is clear of it.
//
// A simple cell is a tetrahedron, or a prism with one of its upright edges in the rim. The prisms
// serve if all cells at the rims are *columns* along them, as in a section or an extruded mesh.

namespace curlew::mesh {
namespace {

/// A prism or a hexahedron as a polygon of vertices, each of which has a partner above it.
struct Column {
  std::vector<int> base;
  int rise = 0; ///< from the index of a vertex to that of its partner
};

class RimCutter {
public:
  RimCutter(const Rims &the_rims, int the_count, double the_ratio)
      : rims(the_rims), degree(rims.mesh.geometry_degree()), count(the_count), ratio(the_ratio)
  {
  }

  bool touches_rim(const Leaf &leaf) const
  {
    return std::any_of(leaf.vertices.begin(),
                       leaf.vertices.begin() + reference_cell(leaf.type).n_vertices,
                       [&](GlobalIndex id) { return rims.has_vertex(id); });
  }

  /// The leaf as a column that touches the rims along upright edges alone, if it is one.
  std::optional<Column> column_of(const Leaf &leaf) const
  {
    const auto follows_rims = [&](const Column &column) {
      for (std::size_t k = 0; k < column.base.size(); ++k) {
        const int v = column.base[k], next = column.base[(k + 1) % column.base.size()];
        const int above = v + column.rise;
        if (is_in_rim(leaf, v, next) || is_in_rim(leaf, above, next + column.rise) ||
            ((is_on_rim(leaf, v) || is_on_rim(leaf, above)) && !is_in_rim(leaf, v, above)))
          return false;
      }
      return true;
    };
    static const ByCellType<std::vector<Column>> all{
        {{{}, {{{0, 1, 3, 2}, 4}, {{0, 1, 5, 4}, 2}, {{0, 2, 6, 4}, 1}}, {{{0, 1, 2}, 3}}, {}}}};
    const auto found = std::ranges::find_if(all[leaf.type], follows_rims);
    return found == all[leaf.type].end() ? std::nullopt : std::optional(*found);
  }

  /// Cuts a column into prisms around its axis. Two rims that are neighbours get a vertex between
  /// them.
  Leaves prisms_of(const Leaf &leaf, const Column &column) const
  {
    std::vector<std::vector<int>> ring;
    for (std::size_t k = 0; k < column.base.size(); ++k) {
      const int v = column.base[k], next = column.base[(k + 1) % column.base.size()];
      ring.push_back({v});
      if (is_on_rim(leaf, v) && is_on_rim(leaf, next))
        ring.push_back({v, next});
    }
    if (ring.size() == 3)
      return {leaf};
    Leaves prisms;
    for (std::size_t k = 0; k < ring.size(); ++k) {
      std::vector<PieceVertex> vertices;
      for (const int rise : {0, column.rise})
        for (std::vector<int> amid : {column.base, ring[k], ring[(k + 1) % ring.size()]}) {
          std::ranges::for_each(amid, [&](int &vertex) { vertex += rise; });
          vertices.push_back(vertex_amid(leaf, amid));
        }
      prisms.push_back(piece_of(leaf, degree, std::move(vertices)));
    }
    return prisms;
  }

  /// Cuts a leaf into simple tetrahedra. A cell of another type is first cut into cones from its
  /// centre. Its quadrangles that are clear of the rim stay whole, as the bases of pyramids.
  Leaves tetrahedra_of(const Leaf &leaf) const
  {
    const auto is_chord = [&](GlobalIndex a, GlobalIndex b) {
      return rims.has_vertex(a) && rims.has_vertex(b) && !rims.has_edge(a, b);
    };
    Leaves pieces;
    for (Leaf &cone : leaf.type == CellType::tetrahedron ? Leaves{leaf} : cones_of(leaf))
      std::ranges::move(cut_at_edges(std::move(cone), rims.mesh, is_chord),
                        std::back_inserter(pieces));
    return pieces;
  }

  /// Cuts a simple cell into its layers and what remains of it.
  Leaves layers_of(const Leaf &simple) const
  {
    const bool is_prism = simple.type == CellType::prism;
    std::vector<int> touching, clear;
    for (int v = 0; v < (is_prism ? 3 : 4); ++v)
      (is_on_rim(simple, v) ? touching : clear).push_back(v);
    if (touching.empty() || clear.empty())
      return {simple};

    Leaves layers;
    for (int level = 0; level <= count; ++level)
      layers.push_back(piece_of(simple, degree,
                                clear.size() == 2
                                    ? layer_around_edge(simple, touching, clear, level)
                                    : layer_of_triangles(simple, touching, clear, level)));
    return layers;
  }

private:
  bool is_on_rim(const Leaf &leaf, int vertex) const
  {
    return rims.has_vertex(leaf.vertices[vertex]);
  }
  bool is_in_rim(const Leaf &leaf, int a, int b) const
  {
    return rims.has_edge(leaf.vertices[a], leaf.vertices[b]);
  }

  Leaves cones_of(const Leaf &leaf) const
  {
    const ReferenceCell &reference = reference_cell(leaf.type);
    std::vector<int> all(reference.n_vertices);
    std::iota(all.begin(), all.end(), 0);
    Leaves cones;
    const auto add_cone = [&](std::span<const int> base, std::vector<PieceVertex> vertices) {
      for (const int &vertex : base)
        vertices.push_back(vertex_amid(leaf, {&vertex, 1}));
      vertices.push_back(vertex_amid(leaf, all));
      cones.push_back(piece_of(leaf, degree, std::move(vertices)));
    };
    for (int face = 0; face < reference.n_faces(); ++face) {
      const std::span<const int> corners = reference.corners(face);
      const std::array<int, 4> &cycle = reference.cycles[face];
      if (corners.size() == 3 ||
          std::ranges::none_of(corners, [&](int vertex) { return is_on_rim(leaf, vertex); }))
        add_cone(corners, {});
      else
        for (int k = 0; k < 4; ++k)
          add_cone(std::array{cycle[k], cycle[(k + 1) % 4]}, {vertex_amid(leaf, corners)});
    }
    return cones;
  }

  /// The vertex at a level of an edge that leads away from the rim. The rim is at level 0, and the
  /// far end at level count + 1.
  PieceVertex at_level(const Leaf &leaf, int from, int to, int level) const
  {
    const PieceVertex near = vertex_amid(leaf, {&from, 1}), far = vertex_amid(leaf, {&to, 1});
    if (level == 0 || level > count)
      return level == 0 ? near : far;
    return {near.place + std::pow(ratio, level - count - 1) * (far.place - near.place),
            derived_id(near.id, far.id, level)};
  }

  /// One layer between a vertex of a tetrahedron and the opposite face, one of which lies on the
  /// rim.
  std::vector<PieceVertex> layer_of_triangles(const Leaf &leaf, std::span<const int> touching,
                                              std::span<const int> clear, int level) const
  {
    std::vector<PieceVertex> vertices;
    for (const int end : {level, level + 1})
      for (std::size_t k = 0; k < 3; ++k)
        vertices.push_back(
            at_level(leaf, touching[k % touching.size()], clear[k % clear.size()], end));
    const auto is_same = [](const PieceVertex &a, const PieceVertex &b) { return a.id == b.id; };
    vertices.erase(std::unique(vertices.begin(), vertices.end(), is_same), vertices.end());
    return vertices;
  }

  /// One layer around an edge in the rim. It is a hexahedron, whose third axis runs along the rim.
  /// It shrinks to a prism at the rim, and at the far edge of a tetrahedron.
  std::vector<PieceVertex> layer_around_edge(const Leaf &leaf, std::span<const int> touching,
                                             std::span<const int> clear, int level) const
  {
    const int rise = leaf.type == CellType::prism ? 3 : 0;
    std::vector<PieceVertex> v;
    for (const int end : {0, 1})
      for (const int height : {level, level + 1})
        for (const int to : clear)
          v.push_back(at_level(leaf, touching[end % touching.size()] + end * rise, to + end * rise,
                               height));
    if (level == 0)
      return {v[0], v[2], v[3], v[4], v[6], v[7]};
    if (level == count && rise == 0)
      return {v[2], v[0], v[4], v[3], v[1], v[5]};
    return v;
  }

  const Rims &rims;
  int degree, count;
  double ratio;
};

/// Whether the Jacobian of each leaf is positive.
class Soundness {
public:
  explicit Soundness(int degree)
  {
    for (const CellType type : all_cell_types)
      tests[type].emplace(type, degree);
  }

  bool operator()(const Leaf &leaf) const
  {
    std::vector<int> nodes(leaf.nodes.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    return (*tests[leaf.type])(leaf.nodes, nodes) == Shape::sound;
  }

private:
  ByCellType<std::optional<ShapeTest>> tests;
};

} // namespace

Mesh grade_rims(const Rims &rims, const Options &options, int count, double ratio,
                const input::Location &location)
{
  const Mesh &mesh = rims.mesh;
  const RimCutter cutter(rims, count, ratio);
  bool are_columns = true;
  for (int cell = 0; cell < mesh.n_cells() && are_columns; ++cell) {
    const Leaf leaf = leaf_of(mesh, cell);
    are_columns = !cutter.touches_rim(leaf) || cutter.column_of(leaf);
  }
  are_columns = !parallel::any(mesh.comm, !are_columns);

  const Soundness is_sound(mesh.geometry_degree());
  Leaves leaves;
  parallel::collectively(mesh.comm, [&] {
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      Leaf leaf = leaf_of(mesh, cell);
      if (!cutter.touches_rim(leaf)) {
        leaves.push_back(std::move(leaf));
        continue;
      }
      for (const Leaf &simple : are_columns ? cutter.prisms_of(leaf, cutter.column_of(leaf).value())
                                            : cutter.tetrahedra_of(leaf))
        for (Leaf &layer : cutter.layers_of(simple)) {
          if (!is_sound(layer))
            refuse(location,
                   fmt::format("needs layers around the edge of a sheet, but the cell at ({:.4g}) "
                               "is too twisted to be cut.\nMake the cells there shorter, or so "
                               "narrow that they need no layers.",
                               fmt::join(mesh.centre(cell), ", ")));
          leaves.push_back(std::move(layer));
        }
    }
  });
  Mesh graded = assemble_leaves(mesh, options, std::move(leaves), hash(3, count));
  graded.additions.rim_layers = count;
  return graded;
}

} // namespace curlew::mesh
