#include "mesh/cells/cell_geometry.h"
#include "mesh/cells/faces.h"
#include "mesh/cells/small_matrices.h"
#include "mesh/distribution/local_mesh.h"

#include <curlew/mesh/subdivision.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <unordered_map>

namespace curlew::mesh {
namespace {

/// A subdivision, with where in the reference cell its nodes lie.
struct Pattern {
  Pattern(CellType type, const CellKinds &kinds, int n, int diagonal)
      : children(kinds.is_section() ? subdivide_base(type, kinds.geometry_degree, n)
                                    : subdivide(type, kinds.geometry_degree, n, diagonal)),
        is_vertex(children.nodes.size())
  {
    for (const Point &node : children.nodes)
      supports.push_back(support_of(type, node));
    for (int child = 0; child < children.n_cells(); ++child)
      for (const int node : children.vertices_of(child))
        is_vertex[node] = true;
    for (unsigned vertices = 0; vertices < 1U << reference_cell(type).n_vertices; ++vertices)
      entity_with.push_back(&entities(type)[smallest_entity_with(type, vertices)]);
  }

  Cells children;
  std::vector<bool> is_vertex;
  std::vector<unsigned> supports; ///< the vertices of the smallest entity that holds a node
  std::vector<const Entity *> entity_with; ///< the smallest one, for each set of vertices
};

/// The coordinates of an offset along the first `dimension` axes, in whose span it lies.
Vector3 coordinates_along(Matrix3 axes, int dimension, const Vector3 &offset)
{
  if (dimension == 1)
    return {dot(offset, axes[0]) / dot(axes[0], axes[0]), 0, 0};
  if (dimension == 2)
    axes[2] = cross(axes[0], axes[1]);
  return solve_by_cramer(axes, offset);
}

class Refiner {
public:
  Refiner(const LocalMesh &local, int refinements) : coarse(local), n(1 << refinements)
  {
    std::vector<CellType> types = coarse.kinds.types();
    for (const CellType type : types)
      for (int diagonal = 1; diagonal <= (type == CellType::tetrahedron ? 3 : 1); ++diagonal)
        if (std::ranges::find(coarse.cell_types, type) != coarse.cell_types.end())
          patterns[type].emplace_back(type, coarse.kinds, n, diagonal);
    if (coarse.kinds.has[CellType::pyramid])
      types.push_back(CellType::tetrahedron);
    fine.kinds = CellKinds(types, coarse.geometry_degree(), coarse.kinds.section);

    const GlobalIndex inner = n - 1;
    first_id[1] = coarse.id_bounds.vertices;
    first_id[2] = first_id[1] + coarse.id_bounds.edges * inner;
    first_id[3] = first_id[2] + coarse.id_bounds.faces * inner * inner;
  }

  LocalMesh run() &&
  {
    for (const Cluster &cluster : coarse.clusters) {
      const int first = fine.n_cells();
      for (int cell = cluster.first_cell; cell < cluster.end_cell; ++cell)
        add_children(cell);
      fine.clusters.push_back({cluster.place, first, fine.n_cells(), cluster.n_subdomains});
    }
    return std::move(fine);
  }

private:
  /// A tetrahedron has three patterns, and takes the one with the shortest inner edges.
  const Pattern &pattern_of(int cell) const
  {
    const std::vector<Pattern> &choice = patterns[coarse.cell_types[cell]];
    if (choice.size() == 1)
      return choice[0];
    const auto x = [&](int vertex) { return coarse.nodes[coarse.vertices_of(cell)[vertex]]; };
    std::array<double, 3> lengths{};
    for (int i = 0; i < 3; ++i) {
      const Point diagonal = (x(0) - x(1 + (i + 1) % 3)) + (x(1 + i) - x(1 + (i + 2) % 3));
      lengths[i] = dot(diagonal, diagonal);
    }
    return choice[std::ranges::min_element(lengths) - lengths.begin()];
  }

  /// Each coarse entity has a range of ids for the vertices inside it. They are counted from its
  /// vertex with the lowest id, along the edges from there in the order of their other ends' ids,
  /// on which all the cells around it agree. Inside a pyramid they are counted from the base.
  GlobalIndex vertex_id(int cell, const Pattern &pattern, std::size_t node) const
  {
    const ReferenceCell &reference = coarse.reference(cell);
    const auto id_of = [&](int vertex) {
      return coarse.vertex_ids[coarse.vertices_of(cell)[vertex]];
    };
    const Entity &entity = *pattern.entity_with[pattern.supports[node]];
    std::vector<int> vertices;
    for (int v = 0; v < reference.n_vertices; ++v)
      if ((entity.vertices >> v & 1U) != 0)
        vertices.push_back(v);
    if (entity.dimension == 0)
      return id_of(vertices[0]);
    if (entity.dimension < 3 || coarse.cell_types[cell] != CellType::pyramid)
      std::ranges::sort(vertices, {}, id_of);

    const Point &origin = reference.vertices[vertices[0]];
    Matrix3 axes{};
    for (int axis = 0; const int vertex : vertices)
      if (pattern.entity_with[1U << vertices[0] | 1U << vertex]->dimension == 1)
        axes[axis++] = reference.vertices[vertex] - origin;
    const Vector3 place =
        coordinates_along(axes, entity.dimension, pattern.children.nodes[node] - origin);

    const std::size_t row = cell;
    GlobalIndex id =
        entity.dimension == 1   ? coarse.edge_ids[row * coarse.kinds.n_edges + entity.index]
        : entity.dimension == 2 ? coarse.face_ids[row * coarse.kinds.n_faces + entity.index]
                                : coarse.cell_ids[cell];
    for (int axis = 0; axis < entity.dimension; ++axis)
      id = id * (n - 1) + std::lround(n * place[axis]) - 1;
    return first_id[entity.dimension] + id;
  }

  /// Adds a node of the pattern unless a neighbour has added it, and returns its index in the fine
  /// mesh.
  int add_node(int cell, const Pattern &pattern, std::size_t node)
  {
    const int index = static_cast<int>(fine.nodes.size());
    const GlobalIndex id = pattern.is_vertex[node] ? vertex_id(cell, pattern, node) : -1;
    if (id >= 0)
      if (const auto [known, is_new] = node_of_vertex.try_emplace(id, index); !is_new)
        return known->second;
    const std::vector<double> weights = shape_values(
        coarse.cell_types[cell], coarse.geometry_degree(), pattern.children.nodes[node]);
    Point &point = fine.nodes.emplace_back();
    for (std::size_t i = 0; i < weights.size(); ++i)
      point = point + weights[i] * coarse.nodes[coarse.nodes_of(cell)[i]];
    fine.vertex_ids.push_back(id);
    return index;
  }

  /// Gives the newest child's faces the tags of the parent's faces in which they lie.
  void inherit_tags(EntitySet outer_faces, std::span<const SurfaceFace> surface_faces,
                    const Pattern &pattern, int child)
  {
    EntitySet &outer = fine.outer_faces.emplace_back();
    if (outer_faces.empty() && surface_faces.empty())
      return;
    const ReferenceCell &reference = pattern.children.reference(child);
    for (int face = 0; face < reference.n_faces(); ++face) {
      unsigned support = 0;
      for (const int corner : reference.corners(face))
        support |= pattern.supports[pattern.children.vertices_of(child)[corner]];
      const Entity &holder = *pattern.entity_with[support];
      if (outer_faces.meets(holder.itself))
        outer.add_face(face);
      for (const SurfaceFace &tagged : surface_faces)
        if (holder.dimension == 2 && holder.index == tagged.face)
          fine.surface_faces.push_back({fine.n_cells() - 1, face, tagged.surface});
    }
  }

  void add_children(int cell)
  {
    const Pattern &pattern = pattern_of(cell);
    std::vector<int> indices(pattern.children.nodes.size()), nodes;
    for (std::size_t node = 0; node < indices.size(); ++node)
      indices[node] = add_node(cell, pattern, node);

    const std::span<const SurfaceFace> surface_faces = surface_faces_of(coarse.surface_faces, cell);
    for (int child = 0; child < pattern.children.n_cells(); ++child) {
      nodes.clear();
      for (const int node : pattern.children.nodes_of(child))
        nodes.push_back(indices[node]);
      fine.add_cell(pattern.children.cell_types[child], nodes);
      fine.cell_ids.push_back(coarse.first_children[cell] + child);
      fine.volume_sets.push_back(coarse.volume_sets[cell]);
      inherit_tags(coarse.outer_faces[cell], surface_faces, pattern, child);
    }
  }

  const LocalMesh &coarse;
  int n; ///< the number of parts of each edge
  ByCellType<std::vector<Pattern>> patterns;
  std::array<GlobalIndex, 4> first_id{}; ///< of the vertices inside entities of each dimension

  LocalMesh fine;
  std::unordered_map<GlobalIndex, int> node_of_vertex;
};

} // namespace

LocalMesh refine(const LocalMesh &coarse, int refinements)
{
  assert(refinements >= 1 && std::ssize(coarse.first_children) == coarse.n_cells());
  return Refiner(coarse, refinements).run();
}

} // namespace curlew::mesh
