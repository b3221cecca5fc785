// If two polyhedra overlap, an edge of the one's boundary passes through the other. So the edges of
// the outer faces, drawn a little into their own cells, are cut with the cells around them. Cells
// count as straight here.

#include "bodies.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/cells/faces.h"
#include "mesh/cells/small_matrices.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace curlew::mesh {
namespace {

BoundingBox box_around(const SerialMesh &mesh, int first_cell, int end_cell)
{
  BoundingBox box;
  for (int cell = first_cell; cell < end_cell; ++cell)
    for (const int vertex : mesh.vertices_of(cell))
      box.add(mesh.nodes[vertex]);
  return box;
}

/// Whether the point lies in the cell, whose map is inverted by Newton's method.
bool contains(const SerialMesh &mesh, int cell, const Point &point)
{
  constexpr int max_steps = 20;
  constexpr double margin = 1e-8;
  const std::span<const int> vertices = mesh.vertices_of(cell);
  const std::vector<Point> &nodes = reference_nodes(mesh.cell_types[cell], 1);
  Point guess = entities(mesh.cell_types[cell]).back().centre;
  for (int newton = 0; newton < max_steps; ++newton) {
    Vector3 residual{};
    Matrix3 jacobian{};
    for (std::size_t v = 0; v < vertices.size(); ++v) {
      const ValueAndGradient shape = lagrange(mesh.cell_types[cell], 1, nodes[v], guess);
      const Vector3 offset = mesh.nodes[vertices[v]] - point;
      residual += shape.value * offset;
      for (int axis = 0; axis < 3; ++axis)
        jacobian[axis] += shape.gradient[axis] * offset;
    }
    const Vector3 step = solve_by_cramer(jacobian, residual);
    guess -= step;
    if (norm(step) < margin)
      return std::ranges::min(shape_values(mesh.cell_types[cell], 1, guess)) > -margin;
  }
  return false;
}

/// A cell as the space behind the planes of its faces. That is only roughly true of a warped
/// hexahedron.
class ConvexCell {
public:
  ConvexCell(const SerialMesh &mesh, int cell) : n_faces(mesh.reference(cell).n_faces())
  {
    for (int face = 0; face < n_faces; ++face) {
      const int n = mesh.reference(cell).n_corners(face);
      const std::array<int, 4> cycle = face_cycle(mesh, cell, face);
      const auto x = [&](int corner) { return mesh.nodes[cycle[corner]]; };
      centres[face] = mean(mesh.nodes, std::span(cycle).first(n));
      normals[face] = cross(x(2) - x(0), x(n - 1) - x(1));
    }
  }

  /// The middle of that part of the segment from a to b which lies inside the cell, if any does.
  std::optional<Point> clip(const Point &a, const Point &b) const
  {
    double enters = 0, leaves = 1;
    for (int face = 0; face < n_faces; ++face) {
      const double at_a = dot(a - centres[face], normals[face]);
      const double at_b = dot(b - centres[face], normals[face]);
      if (at_a > 0 && at_b > 0)
        return std::nullopt;
      if (at_a > 0)
        enters = std::max(enters, at_a / (at_a - at_b));
      else if (at_b > 0)
        leaves = std::min(leaves, at_a / (at_a - at_b));
    }
    return enters < leaves ? std::optional(a + (enters + leaves) / 2 * (b - a)) : std::nullopt;
  }

private:
  int n_faces;
  std::array<Point, 6> centres{};
  std::array<Vector3, 6> normals{};
};

/// For each cell, the first of those that it can reach through faces.
std::vector<int> label_bodies(const DualGraph &graph)
{
  std::vector<int> bodies(graph.n_cells(), -1), front;
  for (int seed = 0; seed < std::ssize(bodies); ++seed)
    for (front.push_back(seed); !front.empty();) {
      const int cell = front.back();
      front.pop_back();
      if (cell >= 0 && bodies[cell] < 0) {
        bodies[cell] = seed;
        front.insert(front.end(), graph.of(cell).begin(), graph.of(cell).end());
      }
    }
  return bodies;
}

class OverlapSearch {
public:
  OverlapSearch(const SerialMesh &whole, const DualGraph &dual, const OuterBoundary &outer)
      : mesh(whole), graph(dual), boundary(outer)
  {
  }

  /// Neighbours in memory are near in space, so whole batches of inner cells are passed over.
  std::vector<Contact> run() &&
  {
    constexpr int batch = 16;
    const int n_cells = mesh.n_cells();
    for (int first = 0; first < n_cells; first += batch) {
      const int end = std::min(first + batch, n_cells);
      if (boundary.tree.any_of(box_around(mesh, first, end), [](int) { return true; }))
        for (int cell = first; cell < end; ++cell)
          examine(cell);
    }
    return std::move(penetrations);
  }

private:
  void examine(int cell)
  {
    const std::span<const int> vertices = mesh.vertices_of(cell);
    std::optional<ConvexCell> convex;
    boundary.tree.any_of(box_around(mesh, cell, cell + 1), [&](int index) {
      const std::span<const int> others = mesh.vertices_of(boundary.faces[index].cell);
      if (std::ranges::find_first_of(vertices, others) == vertices.end())
        cut_edges(index, cell, convex ? *convex : convex.emplace(mesh, cell));
      return false;
    });
  }

  void cut_edges(int index, int cell, const ConvexCell &convex)
  {
    const OuterFace &face = boundary.faces[index];
    const Point inside = mesh.centre(face.cell);
    const auto inset = [&](int i) {
      return face.corners[i] + contact_depth * (inside - face.corners[i]);
    };
    for (int i = 0; i < face.n_corners; ++i) {
      const std::optional<Point> point = convex.clip(inset(i), inset((i + 1) % face.n_corners));
      if (!point || !contains(mesh, cell, *point) || !contains(mesh, face.cell, *point))
        continue;
      if (!is_due_to_faceting(*point, cell))
        throw InputError(fmt::format(
            "{}: volumes overlap, as {} and {} do. They were meshed each by itself, and would not "
            "act on each other. Join them with `BooleanFragments{{ {}{{:}}; Delete; }}{{}}` in "
            "Gmsh, and generate the mesh again.",
            mesh.name, describe_cell(mesh, face.cell), describe_cell(mesh, cell),
            mesh.kinds.is_section() ? "Surface" : "Volume"));
      penetrations.push_back({index, cell});
    }
  }

  /// Whether a point that two bodies claim, one of them with `cell`, lies within the bulge of a
  /// face, and the surface of this cell's body is as near. The other body's surface needs no test,
  /// because the point lies next to one of its edges.
  bool is_due_to_faceting(const Point &point, int cell)
  {
    const BoundingBox place{point, point};
    double allowance = 0;
    boundary.tree.any_of(place, [&](int index) {
      const OuterFace &face = boundary.faces[index];
      if (face.distance(point) <= face.bulge)
        allowance = std::max(allowance, face.bulge);
      return false;
    });
    if (bodies.empty())
      bodies = label_bodies(graph);
    return allowance > 0 && boundary.tree.any_of(place.widened(allowance), [&](int index) {
      const OuterFace &face = boundary.faces[index];
      return bodies[face.cell] == bodies[cell] && face.distance(point) <= allowance;
    });
  }

  const SerialMesh &mesh;
  const DualGraph &graph;
  const OuterBoundary &boundary;
  std::vector<int> bodies; ///< found when first needed, so never for a sound mesh
  std::vector<Contact> penetrations;
};

} // namespace

std::vector<Contact> find_penetrations(const SerialMesh &mesh, const DualGraph &graph,
                                       const OuterBoundary &boundary)
{
  return OverlapSearch(mesh, graph, boundary).run();
}

} // namespace curlew::mesh
