#include "leaf.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/hash.h"

#include <algorithm>
#include <bit>

namespace curlew::mesh {
namespace {

Embedding octant_embedding(int corner)
{
  return {0.5 * reference_vertex(CellType::hexahedron, corner),
          {{{0.5, 0, 0}, {0, 0.5, 0}, {0, 0, 0.5}}}};
}

/// The child has the parent's vertices, with the middle of the edge in the place of the lost one.
Embedding half_embedding(CellType type, int kept, int lost)
{
  std::array<Point, 4> x{};
  std::ranges::copy(reference_cell(CellType::tetrahedron).vertices, x.begin());
  x[lost] = 0.5 * (x[kept] + x[lost]);
  if (type == CellType::prism)
    x[3] = x[0] + Vector3{0, 0, 1};
  return {x[0], {x[1] - x[0], x[2] - x[0], x[3] - x[0]}};
}

} // namespace

GlobalIndex cell_key(GlobalIndex root, std::uint64_t path)
{
  return as_key(hash(hash(0, root), path));
}

GlobalIndex Leaf::key() const
{
  return cell_key(root, path);
}

GlobalIndex Leaf::family() const
{
  return cell_key(root, path / 8);
}

GlobalIndex centre_id(const Leaf &leaf, unsigned vertices)
{
  if (std::has_single_bit(vertices))
    return leaf.vertices[std::countr_zero(vertices)];
  std::uint64_t sum = 0;
  for (; vertices != 0; vertices &= vertices - 1)
    sum += hash(0, leaf.vertices[std::countr_zero(vertices)]);
  constexpr GlobalIndex above_all_roots = GlobalIndex{1} << 62;
  return above_all_roots + static_cast<GlobalIndex>(parallel::scramble(sum) >> 2);
}

LeafSplitter::LeafSplitter(const CellKinds &kinds)
    : type(kinds.types()[0]), degree(kinds.geometry_degree)
{
  if (type == CellType::hexahedron)
    for (int corner = 0; corner < 8; ++corner)
      children.push_back(describe(octant_embedding(corner)));
  else
    for (int pair = 0; pair < 16; ++pair)
      children.push_back(describe(half_embedding(type, pair / 4, pair % 4)));
}

LeafSplitter::Child LeafSplitter::describe(const Embedding &embedding) const
{
  const ReferenceCell &reference = reference_cell(type);
  Child child{embedding, {}, {}, {}};
  for (const Point &node : reference_nodes(type, degree))
    child.weights.push_back(shape_values(type, degree, embedding(node)));
  for (const Point &vertex : reference.vertices)
    child.supports.push_back(support_of(type, embedding(vertex)));
  for (int face = 0; face < reference.n_faces(); ++face) {
    unsigned own = 0, parents = 0;
    for (const int corner : reference.corners(face)) {
      own |= child.supports[corner];
      parents |= 1U << corner;
    }
    child.faces.push_back(own == parents ? face : -1);
  }
  return child;
}

Leaf LeafSplitter::make(const Leaf &parent, const Child &child) const
{
  Leaf leaf{parent, std::vector<Point>(parent.nodes.size())};
  ++leaf.depth;
  leaf.pending = std::max(0, parent.pending - 1);
  leaf.origin.embedding = parent.origin.embedding.after(child.embedding);
  for (std::size_t v = 0; v < child.supports.size(); ++v)
    leaf.vertices[v] = centre_id(parent, child.supports[v]);
  for (std::size_t face = 0; face < child.faces.size(); ++face)
    if (child.faces[face] < 0)
      leaf.root_faces[face] = -1;
  for (std::size_t node = 0; node < leaf.nodes.size(); ++node)
    for (std::size_t k = 0; k < parent.nodes.size(); ++k)
      leaf.nodes[node] += child.weights[node][k] * parent.nodes[k];
  return leaf;
}

Leaf LeafSplitter::octant(const Leaf &parent, int corner) const
{
  Leaf leaf = make(parent, children[corner]);
  leaf.path = 8 * parent.path + corner;
  return leaf;
}

Leaf LeafSplitter::half(const Leaf &parent, int kept, int lost) const
{
  Leaf leaf = make(parent, children[4 * kept + lost]);
  leaf.path = 2 * parent.path + (kept < lost ? 0 : 1);
  leaf.straight[lost] = 0.5 * (parent.straight[kept] + parent.straight[lost]);
  return leaf;
}

} // namespace curlew::mesh
