#include "gap.h"
#include "terminals.h"

#include <curlew/fem/face_values.h>
#include <curlew/input/text.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

namespace curlew::physics::coils {
namespace {

/// The conductivities that the source's current meets beside the bridge and in the coil itself,
/// relative to that in the bridge. The first lets it through cells of any shape.
constexpr double beside_the_bridge = 1e-3, back_through_coil = 1e-9;

/// The region that the terminals would sweep on a straight way to each other.
class Bridge {
public:
  Bridge(const fem::Space &space, const Coil &coil, const Conductor &conductor)
  {
    const mesh::Mesh &mesh = space.mesh();
    fem::FaceValues values(space);
    for (int end = 0; end < 2; ++end) {
      const mesh::EntitySets faces = terminal_faces(mesh, coil, conductor.cells, end);
      const auto integral = [&](const auto &integrand) {
        Vector3 sum{};
        for (const int cell : conductor.cells)
          for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
            if (faces[cell].has_face(face)) {
              values.reinit(cell, face);
              for (int q = 0; q < values.n_points(); ++q)
                sum += values.JxW(q) * integrand(values.point(q));
            }
        parallel::reduce<double>(mesh.comm, sum, MPI_SUM);
        return sum;
      };
      const double area = integral([](const Point &) { return Vector3{1, 0, 0}; })[0];
      const Point middle = ends[end] =
          1 / area * integral([](const Point &point) { return point; });
      for (int axis = 0; axis < 3; ++axis)
        spread[axis] += 0.5 / area * integral([&](const Point &point) {
                          return (point - middle)[axis] * (point - middle);
                        });
    }
    const double trace = spread[0][0] + spread[1][1] + spread[2][2];
    radius = std::sqrt(4 * trace);
    const Vector3 way = 1 / norm(ends[1] - ends[0]) * (ends[1] - ends[0]);
    const Matrix3 &s = spread;
    narrowness =
        inverse(fem::SymmetricTensor{s[0][0], s[1][1], s[2][2], s[0][1], s[0][2], s[1][2]} +
                fem::uniaxial(way, trace, 1e-6 * trace));
  }

  /// Whether the point lies within the ellipse that has the area and the second moments of the
  /// terminals.
  bool holds(const Point &point) const
  {
    const Vector3 offset = from_middle_line(point);
    return dot(offset, product(narrowness, offset)) <= 4;
  }

  /// Whether it lies within that ellipse, and between the terminals.
  bool spans(const Point &point) const
  {
    const Vector3 line = ends[1] - ends[0];
    return dot(point - ends[0], line) > 0 && dot(point - ends[1], line) < 0 && holds(point);
  }

  bool may_meet(const mesh::Mesh &mesh, int cell) const
  {
    const Point centre = mesh.centre(cell);
    double size = 0;
    for (const int vertex : mesh.vertices_of(cell))
      size = std::max(size, norm(mesh.nodes[vertex] - centre));
    return norm(from_middle_line(centre)) <= radius + size;
  }

private:
  Vector3 from_middle_line(const Point &point) const
  {
    const Vector3 line = ends[1] - ends[0], offset = point - ends[0];
    return offset - std::clamp(dot(offset, line) / dot(line, line), 0.0, 1.0) * line;
  }

  std::array<Point, 2> ends{};
  Matrix3 spread{}; ///< the second moments of the terminals about their middles, in m^2
  fem::SymmetricTensor narrowness;
  double radius = 0;
};

/// The current that takes `flow` from one terminal to the other through the insulating cells that
/// are open. Empty if they leave it no way.
std::optional<Flow> close_loop(const fem::Space &edge_space, const Coil &coil, const Route &route,
                               const Flow &flow, const Bridge &bridge,
                               const std::function<bool(int cell)> &is_open,
                               const solvers::LinearOptions &solver)
{
  const mesh::Mesh &mesh = edge_space.mesh();
  Conductor loop{coil.location, {}};
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (route.conductor.piece_of(cell) >= 0 ||
        (std::ranges::count(coil.gap_materials, mesh.materials[cell]) > 0 &&
         !mesh.is_exterior(cell) && is_open(cell)))
      loop.cells.push_back(cell);
  loop.pieces = mesh::connected_components(mesh, loop.cells);
  loop.electrodes.resize(mesh.n_cells());

  const Conductivity sigma = [bridge, own = flow.cells](const fem::CellValues &values, int q) {
    return materials::isotropic(std::ranges::binary_search(own, values.cell()) ? back_through_coil
                                : bridge.holds(values.point(q))                ? 1
                                                                               : beside_the_bridge);
  };
  ConductionProblem problem(mesh, edge_space.order(), loop, sigma, solver);
  Flow closing = times_conductivity(gradient(problem.solve(flow)), sigma);
  constexpr double most_backflow_in_coil = 1e-3; // as a share of the coil's current
  if (-inner_product(problem.space(), closing, flow) >
      most_backflow_in_coil * inner_product(problem.space(), flow, flow))
    return std::nullopt;
  return closing;
}

} // namespace

// Under H-phi, a current flows in every cell of the loop. One that lies beside the coil would take
// a part of the coil's own current, so the cells between the terminals are tried alone first.
Flow bridge_gap(const fem::Space &edge_space, const Coil &coil, const Route &route, Flow flow,
                const solvers::LinearOptions &solver)
{
  const mesh::Mesh &mesh = edge_space.mesh();
  const Bridge bridge(edge_space, coil, route.conductor);
  const mesh::EntitySets terminals = terminal_surfaces(mesh, coil);
  const auto is_between = [&](int cell) {
    return !terminals[cell].empty() || bridge.spans(mesh.centre(cell));
  };
  const auto is_near = [&](int cell) { return bridge.may_meet(mesh, cell); };

  std::optional<Flow> closing =
      close_loop(edge_space, coil, route, flow, bridge, is_between, solver);
  if (!closing)
    closing = close_loop(edge_space, coil, route, flow, bridge, is_near, solver);
  if (!closing)
    refuse(
        coil.terminals_location,
        "lie inside the mesh, and a conductor or another coil blocks the way between them.\nLeave "
        "only an insulator in the gap, or lead the coil to a flux-parallel boundary.");
  return plus(std::move(closing).value(), std::move(flow));
}

} // namespace curlew::physics::coils
