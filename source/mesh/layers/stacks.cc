#include "stacks.h"

#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>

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

/// The cells of one layer in a section, whose third axes must run along z.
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
               const SideTags &side_tags, Leaf &leaf)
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
      side_tags.tag(stack.id(feet[0], 0), stack.id(feet[1], 0), leaf, face);
    if (is_top && base.outer_faces.has_face(stack.face))
      leaf.outer_faces.add_face(face);
    for (const auto &[tagged, surface] : base.surfaces)
      if (is_top && tagged == stack.face)
        leaf.surfaces.push_back({face, surface});
  }
}

} // namespace

double graded_depth(double first, double total, int count, int n)
{
  if (n == 0 || n == count)
    return n == 0 ? 0 : total;
  const double thinnest = std::min(first, total / count);
  return std::min(thinnest * std::pow(total / thinnest, (n - 1.0) / (count - 1)),
                  total * n / count);
}

void SideTags::add_edges(const Leaf &leaf, int face, const std::function<bool(int)> &is_on_rim)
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

void SideTags::share(MPI_Comm comm)
{
  edges = parallel::gather_everywhere(comm, edges);
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

void SideTags::tag(GlobalIndex first, GlobalIndex second, Leaf &leaf, int face) const
{
  const auto [low, high] = std::minmax(first, second);
  for (auto edge = std::ranges::lower_bound(edges, std::array{low, high, outer});
       edge != edges.end() && (*edge)[0] == low && (*edge)[1] == high; ++edge)
    if ((*edge)[2] == outer)
      leaf.outer_faces.add_face(face);
    else
      leaf.surfaces.push_back({face, static_cast<int>((*edge)[2])});
}

Leaves build_stack(Leaf &base, int degree, const Stack &stack, const SideTags &side_tags)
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
      tag_faces(base, stack, storey, level == stack.n_layers - 1, side_tags, leaf);
    }
  }
  base.outer_faces.remove(EntitySet::of(2, stack.face));
  std::erase_if(base.surfaces, [&](const auto &tagged) { return tagged[0] == stack.face; });
  return leaves;
}

} // namespace curlew::mesh
