#include "mesh/cells/cell_geometry.h"
#include "mesh/hash.h"
#include "pieces.h"

#include <algorithm>
#include <optional>

namespace curlew::mesh {
namespace {

void inherit_tags(const Leaf &leaf, std::span<const PieceVertex> vertices, Leaf &piece)
{
  piece.outer_faces = {};
  const ReferenceCell &reference = reference_cell(piece.type);
  for (int face = 0; face < reference.n_faces(); ++face) {
    unsigned support = 0;
    for (const int corner : reference.corners(face))
      support |= support_of(leaf.type, vertices[corner].place);
    const Entity &holder = entities(leaf.type)[smallest_entity_with(leaf.type, support)];
    if (leaf.outer_faces.meets(holder.itself))
      piece.outer_faces.add_face(face);
    for (const auto &[tagged, surface] : leaf.surfaces)
      if (holder.dimension == 2 && holder.index == tagged)
        piece.surfaces.push_back({face, surface});
  }
}

} // namespace

PieceVertex vertex_amid(const Leaf &leaf, std::span<const int> vertices)
{
  unsigned bits = 0;
  for (const int vertex : vertices)
    bits |= 1U << vertex;
  return {mean(reference_cell(leaf.type).vertices, vertices), centre_id(leaf, bits)};
}

Leaf piece_of(const Leaf &leaf, int degree, std::vector<PieceVertex> vertices)
{
  Leaf piece{leaf, {}};
  piece.type = type_with_vertices(static_cast<int>(vertices.size()));
  const auto axis = [&](int vertex) { return vertices[vertex].place - vertices[0].place; };
  if (dot(cross(axis(1), axis(2)), axis(reference_cell(piece.type).vertex_on_z)) < 0) {
    const std::vector<PieceVertex> mirrored = vertices;
    for (std::size_t v = 0; const int image : mirrored_nodes(piece.type, 1))
      vertices[v++] = mirrored[image];
  }

  std::ranges::transform(vertices, piece.vertices.begin(), &PieceVertex::id);
  for (const Point &node : reference_nodes(piece.type, degree)) {
    Point place{}, &point = piece.nodes.emplace_back();
    for (std::size_t v = 0; const double weight : shape_values(piece.type, 1, node))
      place += weight * vertices[v++].place;
    for (std::size_t n = 0; const double weight : shape_values(leaf.type, degree, place))
      point += weight * leaf.nodes[n++];
  }
  inherit_tags(leaf, vertices, piece);
  return piece;
}

Leaves cut_at_edges(Leaf leaf, const Mesh &mesh,
                    const std::function<bool(GlobalIndex, GlobalIndex)> &is_cut)
{
  const auto first_edge = [&](const Leaf &cell) {
    const auto place_in_order = [&](const std::array<int, 2> &edge) {
      return edge_key(mesh.periodicity.common_id(cell.vertices[edge[0]]),
                      mesh.periodicity.common_id(cell.vertices[edge[1]]));
    };
    std::optional<std::array<int, 2>> first;
    for (const std::array<int, 2> &edge : reference_cell(cell.type).edges)
      if (is_cut(cell.vertices[edge[0]], cell.vertices[edge[1]]) &&
          (!first || place_in_order(edge) < place_in_order(*first)))
        first = edge;
    return first;
  };

  Leaves pieces;
  for (Leaves pending{std::move(leaf)}; !pending.empty();) {
    Leaf cell = std::move(pending.back());
    pending.pop_back();
    const std::optional<std::array<int, 2>> edge = first_edge(cell);
    if (!edge) {
      pieces.push_back(std::move(cell));
      continue;
    }
    for (const int lost : *edge) {
      std::vector<PieceVertex> vertices(4);
      for (int v = 0; v < 4; ++v)
        vertices[v] = v == lost ? vertex_amid(cell, *edge) : vertex_amid(cell, {&v, 1});
      pending.push_back(piece_of(cell, mesh.geometry_degree(), std::move(vertices)));
    }
  }
  return pieces;
}

} // namespace curlew::mesh
