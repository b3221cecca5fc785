#include "box.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/hash.h"

#include <curlew/input/location.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::mesh {

Box::Box(GeometryOptions mesh_options) : options(std::move(mesh_options))
{
  for (int axis = 0; axis < 3; ++axis)
    n_cells[axis] = options.cells[axis] << options.refinements;
}

/// The widths form a geometric series: x_i = L (q^i - 1) / (q^n - 1), with q^(n-1) the grading.
double Box::coordinate(int axis, int index) const
{
  const int n = options.cells[axis];
  const double length = options.scale * options.size[axis];
  if (options.grading[axis] == 1 || n == 1)
    return length * (double(index) / n);
  const double log_q = std::log(options.grading[axis]) / (n - 1);
  return length * (std::expm1(index * log_q) / std::expm1(n * log_q));
}

Point Box::unrefined_vertex(const Counts &index) const
{
  Point point{};
  bool moves = options.distortion > 0;
  for (int axis = 0; axis < 3; ++axis) {
    point[axis] = coordinate(axis, index[axis]);
    moves = moves && index[axis] > 0 && index[axis] < options.cells[axis];
  }
  if (!moves)
    return point;

  const std::uint64_t seed = hash(hash(hash(0, index[0]), index[1]), index[2]);
  for (int axis = 0; axis < 3; ++axis) {
    const double width = std::min(coordinate(axis, index[axis] + 1) - point[axis],
                                  point[axis] - coordinate(axis, index[axis] - 1));
    const double draw = 2 * unit_interval(hash(seed, axis)) - 1;
    point[axis] += options.distortion * width * draw * std::numbers::inv_sqrt3;
  }
  return point;
}

Point Box::vertex(const Counts &index) const
{
  if (options.refinements == 0)
    return unrefined_vertex(index);
  const int n = 1 << options.refinements;
  const Counts parent{index[0] / n, index[1] / n, index[2] / n};
  const Point local{double(index[0] % n) / n, double(index[1] % n) / n, double(index[2] % n) / n};
  const std::vector<double> weights = shape_values(CellType::hexahedron, 1, local);
  Point point{};
  for (int v = 0; v < 8; ++v)
    if (weights[v] > 0)
      point = point + weights[v] * unrefined_vertex(corner(parent, v));
  return point;
}

GlobalIndex Box::vertex_id(const Counts &index) const
{
  return (GlobalIndex{index[2]} * (n_cells[1] + 1) + index[1]) * (n_cells[0] + 1) + index[0];
}

GlobalIndex Box::cell_id(const Counts &index) const
{
  return (GlobalIndex{index[2]} * n_cells[1] + index[1]) * n_cells[0] + index[0];
}

std::uint64_t Box::fingerprint() const
{
  std::uint64_t state = hash_real(options.refinements, options.distortion);
  for (int axis = 0; axis < 3; ++axis) {
    state = hash(state, options.cells[axis]);
    state = hash_real(state, options.scale * options.size[axis]);
    state = hash_real(state, options.grading[axis]);
  }
  return state;
}

void Box::require_sound(std::span<const Point> nodes, std::span<const int> cell_nodes) const
{
  if (options.distortion == 0)
    return;
  const ShapeTest shape(CellType::hexahedron, 1);
  for (std::size_t first = 0; first < cell_nodes.size(); first += 8)
    if (shape(nodes, cell_nodes.subspan(first, 8)) != Shape::sound)
      throw InputError(fmt::format("{} = {} turns a cell inside out. Lower it.",
                                   input::describe(options.distortion_location, "Mesh/Distortion"),
                                   options.distortion));
}

std::vector<PhysicalGroup> box_surfaces()
{
  return {{1, "xmin"}, {2, "xmax"}, {3, "ymin"}, {4, "ymax"}, {5, "zmin"}, {6, "zmax"}};
}

SerialMesh generate_whole(const Box &box)
{
  SerialMesh mesh;
  mesh.name = "the box";
  mesh.kinds = CellKinds(CellType::hexahedron);
  mesh.surfaces = box_surfaces();
  IndexBox{{}, corner(box.cells(), 7)}.for_each(
      [&](const Counts &index) { mesh.nodes.push_back(box.vertex(index)); });

  IndexBox{{}, box.cells()}.for_each([&](const Counts &cell) {
    const auto node = [&](int v) { return static_cast<int>(box.vertex_id(corner(cell, v))); };
    mesh.cell_types.push_back(CellType::hexahedron);
    for (int v = 0; v < 8; ++v)
      mesh.cell_nodes.push_back(node(v));
    for (int side = 0; side < 6; ++side)
      if (box.touches_side(cell, side)) {
        const auto &[a, b, c, d] = reference_cell(CellType::hexahedron).faces[face_of_side[side]];
        mesh.tagged_faces.push_back({{node(a), node(b), node(c), node(d)}, side});
      }
  });
  box.require_sound(mesh.nodes, mesh.cell_nodes);
  return mesh;
}

} // namespace curlew::mesh
