#include "linings.h"
#include "mesh/cells/small_matrices.h"
#include "mesh/hash.h"

#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/rims.h>
#include <curlew/mesh/section.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>

namespace curlew::mesh {
namespace {

/// The faces that meet at an edge, each counted in all its cells.
struct FacesAtEdge {
  int inner = 0, in_mirror = 0; ///< of the surface
  int outer = 0;                ///< of the mesh
  Vector3 normals{};            ///< the sum of those of the outer faces

  FacesAtEdge operator+(const FacesAtEdge &other) const
  {
    return {inner + other.inner, in_mirror + other.in_mirror, outer + other.outer,
            normals + other.normals};
  }

  /// A surface in a mirror has a free edge where that plane goes on without it.
  bool is_free() const
  {
    return (inner == 2 && outer == 0) || (inner == 0 && in_mirror == 1 && norm(normals) > 1.999);
  }
};

/// The vector from a point to the nearest point of a segment.
Vector3 offset_to_segment(const Point &point, const Point &from, const Point &to)
{
  const Vector3 line = to - from;
  return from + std::clamp(dot(point - from, line) / dot(line, line), 0.0, 1.0) * line - point;
}

double median_of(std::vector<double> values)
{
  std::ranges::sort(values);
  return values.empty() ? HUGE_VAL : values[values.size() / 2];
}

} // namespace

Rims::Rims(const Mesh &the_mesh, std::span<const EntitySets> surfaces) : mesh(the_mesh)
{
  for (const EntitySets &faces : surfaces)
    add_surface(faces);
  area = parallel::sum(mesh.comm, area);
  edges = parallel::gather_everywhere(mesh.comm, edges);
  std::ranges::sort(edges, {}, &Edge::key);
  const auto is_same = [](const Edge &a, const Edge &b) { return a.key == b.key; };
  edges.erase(std::unique(edges.begin(), edges.end(), is_same), edges.end());
}

void Rims::add_surface(const EntitySets &faces)
{
  struct Side {
    int from, to;   ///< nodes
    Vector3 normal; ///< zero unless the face is one of the surface
  };
  std::vector<GlobalIndex> keys;
  std::vector<FacesAtEdge> counts;
  std::vector<Side> sides;
  EntitySets counted = faces;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    counted[cell] |= mesh.outer_faces[cell];
  for_each_face(mesh, counted, [&](int cell, int face) {
    const FlatFace flat(mesh, cell, face);
    const bool is_own = faces[cell].has_face(face);
    const FacesAtEdge count = mesh.outer_faces[cell].has_face(face)
                                  ? FacesAtEdge{0, is_own ? 1 : 0, 1, flat.normal}
                                  : FacesAtEdge{.inner = 1};
    area += (0.5 * count.inner + count.in_mirror) * flat.area;
    const std::span<const int> cycle = cycle_of(mesh, cell, face);
    const std::span<const Point> corners = mesh.reference(cell).vertices;
    for (std::size_t k = 0; k < cycle.size(); ++k) {
      const int a = cycle[k], b = cycle[(k + 1) % cycle.size()];
      if (mesh.kinds.is_section() && corners[a][2] == corners[b][2])
        continue; // It lies in a cap.
      keys.push_back(edge_key(mesh, cell, a, b));
      counts.push_back(count);
      sides.push_back(
          {mesh.vertices_of(cell)[a], mesh.vertices_of(cell)[b], is_own ? flat.normal : Vector3{}});
    }
  });
  parallel::combine_by_key(mesh.comm, keys, counts, std::plus());

  std::vector<GlobalIndex> ids;
  for (std::size_t k = 0; k < keys.size(); ++k)
    if (const auto &[from, to, normal] = sides[k]; counts[k].is_free() && normal != Vector3{}) {
      edges.push_back({keys[k], mesh.nodes[from], mesh.nodes[to], normal});
      for (const int node : {from, to})
        ids.push_back(mesh.periodicity.common_id(mesh.vertex_ids[node]));
    }
  ids = parallel::gather_everywhere(mesh.comm, ids);
  vertices.insert(ids.begin(), ids.end());
}

bool Rims::has_vertex(GlobalIndex id) const
{
  return vertices.contains(mesh.periodicity.common_id(id));
}

bool Rims::has_edge(GlobalIndex first, GlobalIndex second) const
{
  return std::ranges::binary_search(edges, edge_key(first, second), {}, &Edge::key);
}

double Rims::cell_width() const
{
  std::array<double, 2> sums{}; // of the widths times the lengths, and of the lengths
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const std::span<const int> nodes = mesh.vertices_of(cell);
    for (const auto &[a, b] : mesh.reference(cell).edges) {
      if (!has_edge(mesh.vertex_ids[nodes[a]], mesh.vertex_ids[nodes[b]]))
        continue;
      const Vector3 line = mesh.nodes[nodes[b]] - mesh.nodes[nodes[a]];
      double widest = 0;
      for (const int node : nodes)
        widest = std::max(widest, norm(cross(mesh.nodes[node] - mesh.nodes[nodes[a]], line)));
      sums[0] += widest;
      sums[1] += norm(line);
    }
  }
  parallel::reduce<double>(mesh.comm, sums, MPI_SUM);
  return sums[0] / sums[1];
}

// The keys are hashes, so the first edges are a fair sample.
Rims::Surroundings Rims::surroundings(const Rims &neighbours) const
{
  constexpr std::size_t most_samples = 100;
  std::vector<double> gaps, spacings;
  for (const Edge &edge : std::span(edges).first(std::min(edges.size(), most_samples))) {
    const Vector3 along = normalised(edge.to - edge.from);
    double &gap = gaps.emplace_back(HUGE_VAL), &spacing = spacings.emplace_back(HUGE_VAL);
    for (const Edge &other : neighbours.edges) {
      const Vector3 offset = offset_to_segment(0.5 * (edge.from + edge.to), other.from, other.to);
      if (other.key == edge.key || std::abs(dot(offset, along)) > 0.5 * norm(offset))
        continue; // It lies ahead or behind.
      double &nearest = std::abs(dot(offset, edge.normal)) > 0.6 * norm(offset) ? spacing : gap;
      nearest = std::min(nearest, norm(offset));
    }
  }
  double length = 0;
  for (const Edge &edge : edges)
    length += norm(edge.to - edge.from);
  return {2 * area / length, median_of(std::move(gaps)), median_of(std::move(spacings))};
}

} // namespace curlew::mesh
