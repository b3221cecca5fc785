#include "point_search.h"

#include <curlew/fem/geometry.h>

#include <algorithm>
#include <map>

namespace curlew::results {
namespace {

/// Faces whose normals have a smaller cosine meet at an edge of the body. This admits circles of
/// seven segments, which are Gmsh's coarsest.
constexpr double least_smooth_cosine = 0.6;

/// How far outside the mesh a sample may lie, as a share of the distance by which the nodes around
/// a face leave its plane. Between the vertices of a flat face, a cylinder rises by an eighth of
/// that distance, and a sphere by a sixth.
constexpr double wall_slack = 0.25;

/// The first and the last sample in the box around a cell, widened by a quarter of its diagonal.
std::array<int, 2> samples_near(const mesh::Mesh &mesh, int cell, const Probe &probe)
{
  Vector3 lows{}, highs{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto offset = [&](int node) { return mesh.nodes[node][axis] - probe.from[axis]; };
    const auto extremes = std::ranges::minmax(mesh.nodes_of(cell), {}, offset);
    lows[axis] = offset(extremes.min);
    highs[axis] = offset(extremes.max);
  }
  const double margin = 0.25 * norm(highs - lows);
  double first = 0, last = probe.samples - 1;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = lows[axis] - margin, high = highs[axis] + margin;
    const double spacing = (probe.to[axis] - probe.from[axis]) / std::max(1, probe.samples - 1);
    if (spacing != 0) {
      first = std::max(first, std::min(low / spacing, high / spacing));
      last = std::min(last, std::max(low / spacing, high / spacing));
    } else if (low > 0 || high < 0)
      last = -1;
  }
  if (first > last)
    return {0, -1};
  return {static_cast<int>(std::ceil(first)), static_cast<int>(last)};
}

/// Leaves each sample to the cell of lowest id that any rank proposes.
void agree_on_cells(MPI_Comm comm, std::vector<Hit> &hits)
{
  std::vector<GlobalIndex> lowest(hits.size());
  std::ranges::transform(hits, lowest.begin(), &Hit::id);
  parallel::reduce<GlobalIndex>(comm, lowest, MPI_MIN);
  for (std::size_t sample = 0; sample < hits.size(); ++sample)
    if (hits[sample].id != lowest[sample])
      hits[sample] = {.id = lowest[sample]};
}

/// A face of the outer boundary, taken as flat. It is plain data, and travels between ranks.
struct Facet {
  int n_vertices = 0;
  std::array<GlobalIndex, 4> ids{};
  std::array<Point, 4> vertices{};
  Vector3 normal{}; ///< outward, of length 1
  double bulge = 0; ///< how far the nodes of its edges leave its plane

  double height(const Point &point) const { return dot(normal, point - vertices[0]); }
};

Facet make_facet(const mesh::Mesh &mesh, int cell, int face)
{
  const mesh::ReferenceCell &reference = mesh.reference(cell);
  const std::span<const int> nodes = mesh.nodes_of(cell);
  const std::array<int, 4> &corners = reference.faces[face];
  Facet facet{.n_vertices = reference.n_corners(face)};
  for (int v = 0; v < facet.n_vertices; ++v) {
    facet.ids[v] = mesh.vertex_ids[nodes[corners[v]]];
    facet.vertices[v] = mesh.nodes[nodes[corners[v]]];
  }
  const std::array<Point, 4> &x = facet.vertices;
  facet.normal = cross(x[facet.n_vertices - 1] - x[0], x[2] - x[1]);
  facet.normal = (facet.height(mesh.centre(cell)) > 0 ? -1 : 1) / norm(facet.normal) * facet.normal;

  const auto is_corner = [&](int vertex) { return std::ranges::count(corners, vertex) > 0; };
  const int per_edge = mesh.geometry_degree() - 1;
  for (int k = 0; k < per_edge * reference.n_edges(); ++k)
    if (std::ranges::all_of(reference.edges[k / per_edge], is_corner)) {
      const Point &node = mesh.nodes[nodes[reference.n_vertices + k]];
      facet.bulge = std::max(facet.bulge, std::abs(facet.height(node)));
    }
  return facet;
}

std::vector<Facet> outer_facets(const mesh::Mesh &mesh, int cell)
{
  std::vector<Facet> facets;
  for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
    if (mesh.outer_faces[cell].has_face(face) && mesh.film(cell) == nullptr)
      facets.push_back(make_facet(mesh, cell, face));
  return facets;
}

/// The point of the boundary that is nearest to a sample outside the mesh.
struct Foot {
  double distance = HUGE_VAL;
  Hit hit{};
  Facet facet{};
};

/// The point of a cell's facet that is nearest to a point outside. fem::locate() moves a point onto
/// the cell along the cell's edges, which need not be the shortest way. So a second pass first
/// drops the point along the normal, to the level at which the first pass has landed.
Foot foot_on(const fem::Space &space, int cell, const Facet &facet, const Point &point)
{
  constexpr double widest_margin = 4;
  Foot foot;
  Point target = point;
  for (int pass = 0; pass < 2; ++pass)
    if (const auto reference = fem::locate(space, cell, target, widest_margin)) {
      fem::Geometry geometry(space, {&*reference, 1});
      geometry.reinit(cell);
      const Vector3 gap = point - geometry.point(0);
      if (norm(gap) < foot.distance)
        foot = {norm(gap), {space.mesh().cell_ids[cell], cell, *reference}, facet};
      target = point - dot(facet.normal, gap) * facet.normal;
    }
  return foot;
}

/// The nearest of this rank's feet, for each sample that is in no cell.
std::vector<Foot> find_feet(const fem::Space &space, const Probe &probe, std::span<const Hit> hits)
{
  const mesh::Mesh &mesh = space.mesh();
  const auto preference = [](const Foot &foot) { return std::pair(foot.distance, foot.hit.id); };
  std::vector<Foot> feet(hits.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const std::vector<Facet> facets = outer_facets(mesh, cell);
    if (facets.empty())
      continue;
    const auto [first, last] = samples_near(mesh, cell, probe);
    for (int sample = first; sample <= last; ++sample)
      if (hits[sample].id == Hit::nowhere) {
        const Point point = place(probe, sample);
        const auto below = std::ranges::max_element(
            facets, {}, [&](const Facet &facet) { return facet.height(point); });
        feet[sample] =
            std::ranges::min(feet[sample], foot_on(space, cell, *below, point), {}, preference);
      }
  }
  return feet;
}

/// Leaves each sample to the nearest foot on any rank.
std::vector<Hit> nearest_hits(MPI_Comm comm, std::span<const Foot> feet)
{
  std::vector<double> distances(feet.size());
  std::ranges::transform(feet, distances.begin(), &Foot::distance);
  parallel::reduce<double>(comm, distances, MPI_MIN);
  std::vector<Hit> hits(feet.size());
  for (std::size_t sample = 0; sample < feet.size(); ++sample)
    if (feet[sample].distance == distances[sample])
      hits[sample] = feet[sample].hit;
  agree_on_cells(comm, hits);
  return hits;
}

/// For each facet, how far the vertices of its smooth neighbours lie below its plane. Collective.
std::vector<double> drops_around(const mesh::Mesh &mesh, std::span<const Foot> feet)
{
  std::multimap<GlobalIndex, std::size_t> feet_at_vertex;
  for (std::size_t k = 0; k < feet.size(); ++k)
    for (int v = 0; v < feet[k].facet.n_vertices; ++v)
      feet_at_vertex.emplace(feet[k].facet.ids[v], k);

  std::vector<double> drops(feet.size());
  const auto include = [&](const Facet &neighbour, std::size_t k) {
    if (dot(neighbour.normal, feet[k].facet.normal) > least_smooth_cosine)
      for (const Point &vertex : std::span(neighbour.vertices).first(neighbour.n_vertices))
        drops[k] = std::max(drops[k], -feet[k].facet.height(vertex));
  };
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const Facet &neighbour : outer_facets(mesh, cell))
      for (const GlobalIndex id : std::span(neighbour.ids).first(neighbour.n_vertices))
        for (auto [entry, end] = feet_at_vertex.equal_range(id); entry != end; ++entry)
          include(neighbour, entry->second);
  parallel::reduce<double>(mesh.comm, drops, MPI_MAX);
  return drops;
}

/// Gives all ranks the feet of the samples that have one, in the samples' order.
std::vector<Foot> broadcast_feet(MPI_Comm comm, std::span<const Foot> feet,
                                 std::span<const Hit> nearest)
{
  std::vector<Foot> chosen;
  std::vector<std::size_t> foreign;
  for (std::size_t sample = 0; sample < feet.size(); ++sample)
    if (nearest[sample].id != Hit::nowhere) {
      if (nearest[sample].cell < 0)
        foreign.push_back(chosen.size());
      chosen.push_back(feet[sample]);
    }
  const std::span<std::byte> bytes = std::as_writable_bytes(std::span(chosen));
  for (const std::size_t k : foreign)
    std::ranges::fill(bytes.subspan(k * sizeof(Foot), sizeof(Foot)), std::byte{});
  MPI_Allreduce(MPI_IN_PLACE, bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, MPI_BOR,
                comm);
  return chosen;
}

void add_hits_on_walls(const fem::Space &space, const Probe &probe, std::vector<Hit> &hits)
{
  const mesh::Mesh &mesh = space.mesh();
  const std::vector<Foot> local_feet = find_feet(space, probe, hits);
  const std::vector<Hit> nearest = nearest_hits(mesh.comm, local_feet);
  const std::vector<Foot> feet = broadcast_feet(mesh.comm, local_feet, nearest);
  const std::vector<double> drops = drops_around(mesh, feet);
  for (std::size_t sample = 0, k = 0; sample < hits.size(); ++sample)
    if (nearest[sample].id != Hit::nowhere) {
      const double curvature_depth = mesh.geometry_degree() == 1 ? drops[k] : feet[k].facet.bulge;
      if (feet[k++].distance <= wall_slack * curvature_depth)
        hits[sample] = nearest[sample];
    }
}

} // namespace

Point place(const Probe &probe, int sample)
{
  const double fraction = sample / std::max(1.0, probe.samples - 1.0);
  return probe.from + fraction * (probe.to - probe.from);
}

std::vector<Hit> find_cells(const fem::Space &space, const Probe &probe)
{
  const mesh::Mesh &mesh = space.mesh();
  std::vector<Hit> hits(probe.samples);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const auto [first, last] = samples_near(mesh, cell, probe);
    const GlobalIndex id =
        mesh.cell_ids[cell] - (mesh.film(cell) != nullptr ? mesh.sizes.cells : 0);
    for (int sample = first; sample <= last; ++sample)
      if (id < hits[sample].id)
        if (const auto reference = fem::locate(space, cell, place(probe, sample)))
          hits[sample] = {id, cell, *reference};
  }
  agree_on_cells(mesh.comm, hits);
  if (!mesh.is_box && std::ranges::count(hits, Hit::nowhere, &Hit::id) > 0)
    add_hits_on_walls(space, probe, hits);
  return hits;
}

} // namespace curlew::results
