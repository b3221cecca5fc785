#include "mesh/cells/cell_geometry.h"
#include "mesh/generation/blocks.h"

#include <curlew/mesh/subdivision.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>

namespace curlew::mesh {
namespace {

using Child = std::vector<Point>; ///< its vertices, on the lattice of whole numbers

Point as_point(const Counts &index)
{
  return {double(index[0]), double(index[1]), double(index[2])};
}

/// The reference cell, with its first vertex at `origin` and its axes scaled.
Child placed(CellType type, const Point &origin, const Vector3 &scales = {1, 1, 1})
{
  Child child;
  for (const auto &[x, y, z] : reference_cell(type).vertices)
    child.push_back(origin + Vector3{scales[0] * x, scales[1] * y, scales[2] * z});
  return child;
}

std::vector<Child> hexahedra(int n, int n_layers)
{
  std::vector<Child> children;
  IndexBox{{}, {n, n, n_layers}}.for_each([&](const Counts &cube) {
    children.push_back(placed(CellType::hexahedron, as_point(cube)));
  });
  return children;
}

std::vector<Child> prisms(int n, int n_layers)
{
  std::vector<Child> children;
  IndexBox{{}, {n, n, n_layers}}.for_each([&](const Counts &cube) {
    if (cube[0] + cube[1] < n)
      children.push_back(placed(CellType::prism, as_point(cube)));
    if (cube[0] + cube[1] < n - 1)
      children.push_back(placed(CellType::prism, as_point(cube) + Vector3{1, 1, 0}, {-1, -1, 1}));
  });
  return children;
}

/// Each layer has a pyramid on each square of its floor and one under each of its ceiling, with a
/// tetrahedron between each two of the former.
std::vector<Child> pyramids_and_tetrahedra(int n)
{
  std::vector<Child> children;
  IndexBox{{}, {n, n, n}}.for_each([&](const Counts &cube) {
    const int last = n - 1 - cube[2];
    if (std::max(cube[0], cube[1]) > last)
      return;
    const auto at = [&](double x, double y, double z) { return as_point(cube) + Vector3{x, y, z}; };
    children.push_back(placed(CellType::pyramid, at(0, 0, 0)));
    if (cube[0] < last)
      children.push_back({at(1, 0, 0), at(1, 1, 0), at(0, 0, 1), at(1, 0, 1)});
    if (cube[1] < last)
      children.push_back({at(1, 1, 0), at(0, 1, 0), at(0, 0, 1), at(0, 1, 1)});
    if (cube[0] < last && cube[1] < last)
      children.push_back({at(1, 1, 1), at(1, 0, 1), at(0, 1, 1), at(0, 0, 1), at(1, 1, 0)});
  });
  return children;
}

/// Each path along three edges of a lattice cube spans a tetrahedron, and those within
/// n >= a >= b >= c >= 0 fill that one. Its barycentric coordinates are n - a, a - b, b - c and c.
std::vector<Child> tetrahedra(int n, int diagonal)
{
  const auto to_reference = [&](const Counts &p) {
    Point point{};
    point[(diagonal + 1) % 3] = p[0] - p[1];
    point[diagonal - 1] = p[1] - p[2];
    point[diagonal % 3] = p[2];
    return point;
  };
  std::vector<Child> children;
  IndexBox{{}, {n, n, n}}.for_each([&](const Counts &cube) {
    std::array axes{0, 1, 2};
    do {
      Counts p = cube;
      Child child{to_reference(p)};
      for (const int axis : axes) {
        ++p[axis];
        child.push_back(to_reference(p));
      }
      if (std::ranges::any_of(child, [](const Point &x) { return std::ranges::min(x) < 0; }))
        continue;
      if (dot(cross(child[1] - child[0], child[2] - child[0]), child[3] - child[0]) < 0)
        std::swap(child[1], child[2]);
      children.push_back(std::move(child));
    } while (std::next_permutation(axes.begin(), axes.end()));
  });
  return children;
}

/// Cuts the cell into n parts along x and y, and `n_layers` along z.
Cells subdivide_in_layers(CellType type, int geometry_degree, int n, int n_layers, int diagonal)
{
  assert(n >= 1 && 1 <= diagonal && diagonal <= 3);
  const std::vector<Child> children = type == CellType::tetrahedron  ? tetrahedra(n, diagonal)
                                      : type == CellType::hexahedron ? hexahedra(n, n_layers)
                                      : type == CellType::prism      ? prisms(n, n_layers)
                                                                     : pyramids_and_tetrahedra(n);
  Cells result;
  result.kinds = CellKinds(
      std::array{type, type == CellType::pyramid ? CellType::tetrahedron : type}, geometry_degree);
  std::map<Point, int> index_at;
  std::vector<int> nodes;
  for (const Child &child : children) {
    const CellType own = child.size() == 4 ? CellType::tetrahedron : type;
    const Matrix3 axes{child[1] - child[0], child[2] - child[0],
                       child[reference_cell(own).vertex_on_z] - child[0]};
    nodes.clear();
    for (const Point &node : reference_nodes(own, geometry_degree)) {
      Point point = child[0] + product(axes, node);
      for (int axis = 0; axis < 3; ++axis)
        point[axis] = std::round(point[axis] * geometry_degree) /
                      ((axis < 2 ? n : n_layers) * geometry_degree);
      const auto [entry, is_new] = index_at.try_emplace(point, static_cast<int>(index_at.size()));
      if (is_new)
        result.nodes.push_back(point);
      nodes.push_back(entry->second);
    }
    result.add_cell(own, nodes);
  }
  return result;
}

} // namespace

Cells subdivide(CellType type, int geometry_degree, int n, int diagonal)
{
  return subdivide_in_layers(type, geometry_degree, n, n, diagonal);
}

Cells subdivide_base(CellType type, int geometry_degree, int n)
{
  assert(type == CellType::prism || type == CellType::hexahedron);
  return subdivide_in_layers(type, geometry_degree, n, 1, 1);
}

GlobalIndex count_children(CellType type, int n)
{
  const GlobalIndex cube = GlobalIndex{n} * n * n;
  return type == CellType::pyramid ? (4 * cube - n) / 3 : cube;
}

} // namespace curlew::mesh
