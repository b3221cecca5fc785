#include "mesh/distribution/local_mesh.h"
#include "mesh/forest/forest.h"
#include "mesh/hash.h"
#include "mesh/periodicity/orbits.h"
#include "mesh/sizes.h"
#include "small_matrices.h"
#include "stacks.h"

#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/numbering.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace curlew::mesh {
namespace {

/// A vertex of one layer of a stack.
struct Post {
  int vertex = 0; ///< of the base
  int height = 0; ///< 0 or 1
};

/// A cell of one layer.
struct Storey {
  CellType type;
  std::vector<Post> posts; ///< in the order of its vertices
};

/// Each side of the prism is cut along the diagonal that rises towards the higher id, on which
/// neighbours agree.
std::vector<Storey> cut_into_tetrahedra(const Leaf &base, std::array<int, 3> cycle)
{
  std::rotate(cycle.begin(),
              std::ranges::min_element(cycle, {}, [&](int v) { return base.vertices[v]; }),
              cycle.end());
  auto [a, b, c] = cycle;
  const bool is_mirrored = base.vertices[b] > base.vertices[c];
  if (is_mirrored)
    std::swap(b, c);
  std::vector<Storey> storeys{{CellType::tetrahedron, {{a, 0}, {b, 0}, {c, 0}, {c, 1}}},
                              {CellType::tetrahedron, {{a, 0}, {b, 0}, {c, 1}, {b, 1}}},
                              {CellType::tetrahedron, {{a, 0}, {a, 1}, {b, 1}, {c, 1}}}};
  for (Storey &storey : storeys)
    if (is_mirrored)
      std::swap(storey.posts[0], storey.posts[1]);
  return storeys;
}

/// The third axis of a section's cell must run along z.
std::vector<Storey> storeys_in_section(const Leaf &base, const Stack &stack)
{
  const ReferenceCell &reference = reference_cell(base.type);
  const auto is_on_base = [&](int vertex) { return reference.vertices[vertex][2] == 0; };
  std::array<int, 4> cycle = reference.cycles[stack.face];
  while (!is_on_base(cycle[0]) || !is_on_base(cycle[1]))
    std::rotate(cycle.begin(), cycle.begin() + 1, cycle.end());
  const auto [a, b, c, d] = cycle;
  if (stack.has_simplices)
    return {{CellType::prism, {{a, 0}, {a, 1}, {b, 0}, {d, 0}, {d, 1}, {c, 0}}},
            {CellType::prism, {{a, 1}, {b, 1}, {b, 0}, {d, 1}, {c, 1}, {c, 0}}}};
  return {{CellType::hexahedron, {{a, 0}, {a, 1}, {b, 0}, {b, 1}, {d, 0}, {d, 1}, {c, 0}, {c, 1}}}};
}

std::vector<Storey> storeys_of(const Leaf &base, const Stack &stack)
{
  if (stack.is_section)
    return storeys_in_section(base, stack);
  const auto [a, b, c, d] = reference_cell(base.type).cycles[stack.face];
  if (d >= 0)
    return {
        {CellType::hexahedron, {{a, 0}, {b, 0}, {d, 0}, {c, 0}, {a, 1}, {b, 1}, {d, 1}, {c, 1}}}};
  if (stack.has_simplices)
    return cut_into_tetrahedra(base, {a, b, c});
  return {{CellType::prism, {{a, 0}, {b, 0}, {c, 0}, {a, 1}, {b, 1}, {c, 1}}}};
}

/// For each node of the storey, the node of the base under it and its height.
std::vector<std::pair<int, double>> footprint(CellType base, int degree, const Storey &storey)
{
  std::vector<std::pair<int, double>> nodes;
  for (const Point &node : reference_nodes(storey.type, degree)) {
    Point foot{};
    double height = 0;
    for (std::size_t v = 0; const double weight : shape_values(storey.type, 1, node)) {
      foot += weight * reference_vertex(base, storey.posts[v].vertex);
      height += weight * storey.posts[v++].height;
    }
    nodes.emplace_back(node_at(base, degree, foot), height);
  }
  return nodes;
}

/// A stack that widens would bend the diagonals of its simplices sideways, until they fold. Here
/// their nodes leave the straight cell only by as much as the face under them bulges.
void straighten_simplex(int degree, const Stack &stack, const Storey &storey, int level, Leaf &leaf)
{
  for (std::size_t n = storey.posts.size(); n < leaf.nodes.size(); ++n) {
    const auto weights = shape_values(storey.type, 1, reference_nodes(storey.type, degree)[n]);
    double height = 0;
    for (std::size_t v = 0; v < storey.posts.size(); ++v)
      height += weights[v] * storey.posts[v].height;
    for (std::size_t v = 0; v < storey.posts.size(); ++v) {
      const auto [vertex, own_height] = storey.posts[v];
      leaf.nodes[n] += weights[v] * (own_height - height) *
                       (stack.place(vertex, level + 1) - stack.place(vertex, level));
    }
  }
}

void tag_faces(const Leaf &base, const Stack &stack, const Storey &storey, bool is_last,
               const Rim &rim, Leaf &leaf)
{
  const ReferenceCell &reference = reference_cell(storey.type);
  for (int face = 0; face < reference.n_faces(); ++face) {
    std::vector<int> feet;
    bool is_top = is_last;
    for (const int corner : reference.corners(face)) {
      const Post &post = storey.posts[corner];
      is_top = is_top && post.height == 1;
      if (std::ranges::count(feet, post.vertex) == 0)
        feet.push_back(post.vertex);
    }
    if (feet.size() == 2)
      rim.tag(stack.id(feet[0], 0), stack.id(feet[1], 0), leaf, face);
    if (is_top && base.outer_faces.has_face(stack.face))
      leaf.outer_faces.add_face(face);
    for (const auto &[tagged, surface] : base.surfaces)
      if (is_top && tagged == stack.face)
        leaf.surfaces.push_back({face, surface});
  }
}

/// Replaces the ids of the vertices by small ones, as periodic sides need them: each vertex is
/// named after the first cell that has it.
void shorten_vertex_ids(Mesh &mesh)
{
  std::vector<GlobalIndex> ids(mesh.nodes.size(), std::numeric_limits<GlobalIndex>::max());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (GlobalIndex id = mesh.cell_ids[cell] * mesh.kinds.n_vertices;
         const int node : mesh.vertices_of(cell))
      ids[node] = std::min(ids[node], id++);
  combine(mesh.shared_vertices, ids, std::ranges::min);
  for (std::size_t node = 0; node < ids.size(); ++node)
    if (mesh.vertex_ids[node] >= 0)
      mesh.vertex_ids[node] = ids[node];
  find_shared_vertices(mesh);
}

CellKinds kinds_of_leaves(const Mesh &old, const Options &options, const Leaves &leaves)
{
  ByCellType<double> counts;
  for (const Leaf &leaf : leaves)
    ++counts[leaf.type];
  parallel::reduce<double>(old.comm, counts.entries, MPI_SUM);
  require_room(old.comm, options, counts, old.name + " with its added cells");
  std::vector<CellType> types;
  std::ranges::copy_if(all_cell_types, std::back_inserter(types),
                       [&](CellType type) { return counts[type] > 0; });
  return {types, old.geometry_degree(), old.kinds.section};
}

} // namespace

Leaf leaf_of(const Mesh &mesh, int cell)
{
  Leaf leaf;
  leaf.root = leaf.id = mesh.cell_ids[cell];
  leaf.type = mesh.cell_types[cell];
  leaf.depth = mesh.depths.empty() ? 0 : mesh.depths[cell];
  leaf.material = mesh.materials[cell];
  leaf.is_exterior = mesh.is_exterior(cell);
  leaf.anchor = mesh.centre(cell);
  leaf.outer_faces = mesh.outer_faces[cell];
  for (const int node : mesh.nodes_of(cell))
    leaf.nodes.push_back(mesh.nodes[node]);
  for (int v = 0; const int node : mesh.vertices_of(cell))
    leaf.vertices[v++] = mesh.vertex_ids[node];
  for (const SurfaceFace &tagged : surface_faces_of(mesh.surface_faces, cell))
    leaf.surfaces.push_back({tagged.face, tagged.surface});
  if (const Film *film = mesh.film(cell))
    leaf.film = {*film};
  return leaf;
}

GlobalIndex derived_id(GlobalIndex vertex_id, GlobalIndex variant, int level)
{
  return static_cast<GlobalIndex>(hash(hash(hash(0, vertex_id), variant), level) >> 1);
}

double graded_depth(double first, double total, int count, int n)
{
  if (n == 0 || n == count)
    return n == 0 ? 0 : total;
  const double thinnest = std::min(first, total / count);
  return std::min(thinnest * std::pow(total / thinnest, (n - 1.0) / (count - 1)),
                  total * n / count);
}

void Rim::add_edges(const Leaf &leaf, int face, const std::function<bool(int)> &is_on_rim)
{
  const ReferenceCell &reference = reference_cell(leaf.type);
  for (int n = reference.n_corners(face), k = 0; k < n; ++k) {
    const int a = reference.cycles[face][k], b = reference.cycles[face][(k + 1) % n];
    if (!is_on_rim(a) || !is_on_rim(b))
      continue;
    const auto [low, high] = std::minmax(leaf.vertices[a], leaf.vertices[b]);
    if (leaf.outer_faces.has_face(face))
      edges.push_back({low, high, outer});
    for (const auto &[tagged, surface] : leaf.surfaces)
      if (tagged == face)
        edges.push_back({low, high, surface});
  }
}

void Rim::share(MPI_Comm comm)
{
  edges = gather_everywhere(comm, edges);
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

void Rim::tag(GlobalIndex first, GlobalIndex second, Leaf &leaf, int face) const
{
  const auto [low, high] = std::minmax(first, second);
  for (auto edge = std::ranges::lower_bound(edges, std::array{low, high, outer});
       edge != edges.end() && (*edge)[0] == low && (*edge)[1] == high; ++edge)
    if ((*edge)[2] == outer)
      leaf.outer_faces.add_face(face);
    else
      leaf.surfaces.push_back({face, static_cast<int>((*edge)[2])});
}

Leaves build_stack(Leaf &base, int degree, const Stack &stack, const Rim &rim)
{
  Leaves leaves;
  for (const Storey &storey : storeys_of(base, stack)) {
    const std::vector<std::pair<int, double>> nodes = footprint(base.type, degree, storey);
    for (int level = 0; level < stack.n_layers; ++level) {
      Leaf &leaf = leaves.emplace_back(Leaf{base, {}});
      leaf.type = storey.type;
      leaf.outer_faces = {};
      for (const auto &[node, height] : nodes)
        leaf.nodes.push_back((1 - height) * stack.place(node, level) +
                             height * stack.place(node, level + 1));
      if (stack.has_simplices)
        straighten_simplex(degree, stack, storey, level, leaf);
      for (int v = 0; const Post &post : storey.posts)
        leaf.vertices[v++] = stack.id(post.vertex, level + post.height);
      tag_faces(base, stack, storey, level == stack.n_layers - 1, rim, leaf);
    }
  }
  base.outer_faces.bits &= ~EntitySet::of(2, stack.face).bits;
  std::erase_if(base.surfaces, [&](const auto &tagged) { return tagged[0] == stack.face; });
  return leaves;
}

Mesh assemble_leaves(const Mesh &old, const Options &options, Leaves leaves, std::uint64_t change)
{
  Mesh mesh = distribute_leaves(old, kinds_of_leaves(old, options, leaves), options, leaves, false);
  mesh.fingerprint = hash(old.fingerprint, change);
  mesh.is_box = false;
  // Adaptation takes the new cells as the roots of its forest.
  mesh.is_locally_refined = old.is_locally_refined && !options.workload.is_adaptive;
  if (!mesh.is_locally_refined)
    mesh.depths.clear();
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    mesh.outer_faces.push_back(leaves[cell].outer_faces);
    for (const auto &[face, surface] : leaves[cell].surfaces)
      mesh.surface_faces.push_back({cell, face, surface});
  }
  std::sort(mesh.surface_faces.begin(), mesh.surface_faces.end());
  shorten_vertex_ids(mesh);

  std::vector<Motion> motions;
  for (const PeriodicPair &pair : old.periodicity.pairs)
    motions.push_back(pair.motion);
  if (motions.empty())
    mesh.sizes = count_entities(mesh);
  else
    join_sides(mesh, old.periodicity.pairs, motions);
  return mesh;
}

} // namespace curlew::mesh
