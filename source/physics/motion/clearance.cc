#include "clearance.h"

#include <curlew/input/text.h>
#include <curlew/input/time_bounds.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <deque>

namespace curlew::physics::motion {
namespace {

/// In units of the magnet's least side: how deep it may lie in a body and still only touch it, and
/// how far it may move between two moments at which that is tested.
constexpr double depth_of_touch = 1e-3, longest_stride = 0.02;

/// Formulas with very loose bounds would split the time for ever. Each step is tested anyway.
constexpr int most_spans_of_path = 200'000;

Point mean_of_points(std::span<const Point> points)
{
  Point sum{};
  for (const Point &point : points)
    sum += point;
  return 1.0 / static_cast<double>(points.size()) * sum;
}

/// A lower bound on the distance from the magnet to the points' convex hull. That distance is a
/// convex function, and so lies above its tangent.
double least_distance(const Pose &pose, std::span<const Point> points)
{
  const Point middle = mean_of_points(points);
  const auto [value, gradient] = pose.distance(middle);
  double least = value;
  for (const Point &point : points)
    least = std::min(least, value + dot(gradient, point - middle));
  return least;
}

/// Halves the longest edge of a tetrahedron until the bound, or a point, decides.
bool enters_tetrahedron(const Pose &pose, const std::array<Point, 4> &corners)
{
  const double depth = depth_of_touch * pose.least_side();
  if (least_distance(pose, corners) >= -depth)
    return false;
  if (pose.distance(mean_of_points(corners)).value < -depth / 2)
    return true;
  std::array<int, 2> ends{0, 1};
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < i; ++j)
      if (norm(corners[i] - corners[j]) > norm(corners[ends[0]] - corners[ends[1]]))
        ends = {i, j};
  return std::ranges::any_of(ends, [&](int end) {
    std::array<Point, 4> half = corners;
    half[end] = 0.5 * (corners[ends[0]] + corners[ends[1]]);
    return enters_tetrahedron(pose, half);
  });
}

class PathSearch {
public:
  PathSearch(const Magnet &the_magnet, const mesh::Mesh &the_mesh)
      : magnet(the_magnet), mesh(the_mesh)
  {
    for (const input::VectorExpression *formulas : magnet.formulas())
      for (int axis = 0; axis < 3; ++axis)
        bounds.emplace_back((*formulas)[axis]);
  }

  struct Entry {
    double time = HUGE_VAL;
    int material = 0;
  };

  /// Finds when the magnet first enters one of the cells. A span of time is halved for as long as
  /// some cells are within its reach.
  Entry first_entry(std::span<const int> cells, input::Interval whole) const
  {
    Entry first;
    std::deque<std::pair<input::Interval, std::vector<int>>> open;
    for (const input::Interval time : {{whole.low, whole.low}, {whole.high, whole.high}, whole})
      if (open.empty() || whole.width() > 0)
        open.emplace_back(time, std::vector(cells.begin(), cells.end()));
    for (int count = 0; !open.empty() && count < most_spans_of_path; ++count, open.pop_front()) {
      auto &[time, near] = open.front();
      if (time.low >= first.time)
        continue;
      const double middle = 0.5 * (time.low + time.high);
      const Pose pose(magnet, middle, mesh.kinds.section == mesh::Section::planar);
      const double stride = greatest_move(pose, time, middle);
      std::erase_if(near, [&](int cell) { return least_distance(pose, corners(cell)) >= stride; });
      for (const int cell : near)
        if (middle < first.time && enters_cell(pose, cell))
          first = {middle, mesh.materials[cell]};
      if (near.empty() || stride <= longest_stride * pose.least_side() ||
          time.width() <= 1e-9 * whole.width())
        continue;
      open.emplace_back(input::Interval{time.low, middle}, near);
      open.emplace_back(input::Interval{middle, time.high}, near);
    }
    return first;
  }

private:
  /// How far any point of the magnet gets within a span from where it is in the middle.
  double greatest_move(const Pose &pose, input::Interval time, double middle) const
  {
    if (time.width() == 0)
      return 0;
    std::array<Vector3, 3> changes{};
    for (int k = 0; k < 9; ++k) {
      const input::Interval range = bounds[k]({}, time).value;
      const double value = (*magnet.formulas()[k / 3])[k % 3]({}, middle);
      changes[k / 3][k % 3] = std::fmin(std::max(range.high - value, value - range.low), 1e100);
    }
    const auto [remanence_change, position_change, rotation_change] = changes;
    double angle = norm(rotation_change);
    const Vector3 Br = magnet.remanence({}, middle);
    const bool has_fixed_axis =
        std::ranges::count(remanence_change, 0.0) >= 2 && cross(remanence_change, Br) == Vector3{};
    if (magnet.shape == Shape::cylinder && !has_fixed_axis)
      angle += 2 * norm(remanence_change) / norm(Br);
    return norm(position_change) + std::min(angle, 2.0) * pose.reach();
  }

  /// The vertices of a cell, which are valid until the next call. The cells of a section are
  /// flattened into its plane.
  std::span<const Point> corners(int cell) const
  {
    vertices.clear();
    for (const int node : mesh.vertices_of(cell))
      vertices.emplace_back(mesh.nodes[node])[2] *= mesh.kinds.is_section() ? 0 : 1;
    return vertices;
  }

  bool enters_cell(const Pose &pose, int cell) const
  {
    const std::span<const Point> points = corners(cell);
    if (least_distance(pose, points) >= -depth_of_touch * pose.least_side())
      return false;
    const mesh::ReferenceCell &reference = mesh.reference(cell);
    for (int face = 0; face < reference.n_faces(); ++face)
      for (int k = 2; k < reference.n_corners(face); ++k)
        if (const auto &cycle = reference.cycles[face];
            enters_tetrahedron(pose, {mean_of_points(points), points[cycle[0]],
                                      points[cycle[k - 1]], points[cycle[k]]}))
          return true;
    return false;
  }

  const Magnet &magnet;
  const mesh::Mesh &mesh;
  std::vector<input::TimeBounds> bounds; ///< of the components of Magnet::formulas()
  mutable std::vector<Point> vertices;
};

} // namespace

void require_clear_path(const Magnet &magnet, const mesh::Mesh &mesh, std::span<const int> cells,
                        double from, double to)
{
  PathSearch::Entry own;
  parallel::collectively(mesh.comm, [&] {
    own = PathSearch(magnet, mesh).first_entry(cells, {from, to});
  });
  const double time = parallel::min(mesh.comm, own.time);
  if (std::isinf(time))
    return;
  const int material = parallel::max(mesh.comm, own.time == time ? own.material : -1);
  refuse(magnet.location,
         fmt::format("enters {}{}, with its centre at ({:.4g}). A magnet that is not meshed must "
                     "stay in air that does not conduct.\nChange its Position or its Size.",
                     input::cite(mesh.material_names[material]),
                     time > 0 ? fmt::format(" at t = {:.4g} s", time) : "",
                     fmt::join(magnet.position({}, time), ", ")));
}

} // namespace curlew::physics::motion
