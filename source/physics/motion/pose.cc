#include "pose.h"

#include <curlew/fem/quadrature.h>
#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::motion {
namespace {

Vector3 finite_value(const input::VectorExpression &formulas, double time)
{
  const Vector3 value = formulas({}, time);
  if (!std::isfinite(norm(value)))
    refuse(formulas.location(),
           fmt::format("is ({:g}) at t = {:g}, but must be finite.", fmt::join(value, ", "), time));
  return value;
}

/// Three directions at right angles, of which the last is that of the vector.
Matrix3 frame_along(const Vector3 &vector)
{
  const Vector3 w = 1 / norm(vector) * vector;
  const Vector3 across = cross(std::abs(w[0]) < 0.7 ? Vector3{1, 0, 0} : Vector3{0, 1, 0}, w);
  const Vector3 u = 1 / norm(across) * across;
  return {u, cross(w, u), w};
}

/// A face with a uniform Br . n, as a map from the unit square.
struct PoleFace {
  /// The point, and the flux per area of the square.
  std::function<Pose::Pole(double s, double t)> at;
  const std::function<double(const Point &)> &distance_to_source;
  const fem::Quadrature &rule;
  bool is_line; ///< the map does not depend on t

  void add(std::array<double, 2> corner, double side, std::vector<Pose::Pole> &poles) const
  {
    constexpr double coarsest = 0.25, finest = 1.0 / 256;
    const auto place = [&](double s, double t) {
      return at(corner[0] + side * s, corner[1] + side * t);
    };
    const double size = norm(place(1, 1).point - place(0, 0).point);
    if (side > coarsest || (side > finest && size > distance_to_source(place(0.5, 0.5).point))) {
      for (int child = 0; child < (is_line ? 2 : 4); ++child)
        add({corner[0] + side / 2 * (child & 1), corner[1] + side / 2 * (child >> 1)}, side / 2,
            poles);
      return;
    }
    for (int q = 0; q < rule.size(); ++q)
      poles.emplace_back(place(rule.points[q][0], rule.points[q][1])).flux *=
          rule.weights[q] * (is_line ? side : side * side);
  }
};

} // namespace

// Rodrigues's formula.
Matrix3 rotation_by(const Vector3 &axis_times_angle)
{
  Matrix3 rotation = mesh::Motion().rotation;
  if (const double angle = norm(axis_times_angle); angle > 0)
    for (const Vector3 axis = 1 / angle * axis_times_angle; Vector3 & column : rotation)
      column += std::sin(angle) * cross(axis, column) +
                (1 - std::cos(angle)) * cross(axis, cross(axis, column));
  return rotation;
}

Pose::Pose(const Magnet &magnet, double time, bool is_endless)
    : is_box(magnet.shape == Shape::box), endless(is_endless),
      half_sides(0.5 * Vector3{magnet.size[0], magnet.size[is_box ? 1 : 0], magnet.size.back()}),
      placement{rotation_by(finite_value(magnet.rotation, time)),
                finite_value(magnet.position, time)},
      own_remanence(finite_value(magnet.remanence, time)),
      turned_remanence(placement.turn(own_remanence))
{
  if (is_box)
    return;
  Vector3 axis = own_remanence;
  for (int i = 0; i < 3 && norm(own_remanence) == 0; ++i) // as where a remanence rises from zero
    axis[i] = magnet.remanence[i].is_zero() ? 0 : 1;
  placement.rotation = frame_along(placement.turn(axis));
  own_remanence = {0, 0, norm(own_remanence)};
}

double Pose::reach() const
{
  return std::hypot(half_sides[0], is_box ? half_sides[1] : 0, endless ? 0 : half_sides[2]);
}

double Pose::least_side() const
{
  return 2 * std::min({half_sides[0], half_sides[1], half_sides[endless ? 0 : 2]});
}

Point Pose::to_own_frame(const Point &point) const
{
  return transposed_product(placement.rotation, point - placement.shift);
}

MagnetSample Pose::field(const Point &point) const
{
  const Point own = to_own_frame(point);
  const auto [B, H, A] =
      endless  ? field_of_bar(half_sides, own_remanence, own)
      : is_box ? field_of_box(half_sides, own_remanence, own)
               : field_of_cylinder(half_sides[0], half_sides[2], own_remanence[2], own);
  return {placement.turn(B), placement.turn(H), placement.turn(A)};
}

Vector3 Pose::excess(const Point &own) const
{
  return {(is_box ? std::abs(own[0]) : std::hypot(own[0], own[1])) - half_sides[0],
          is_box ? std::abs(own[1]) - half_sides[1] : -HUGE_VAL,
          endless ? -HUGE_VAL : std::abs(own[2]) - half_sides[2]};
}

Pose::Distance Pose::distance(const Point &point) const
{
  const Point own = to_own_frame(point);
  const Vector3 beyond = excess(own);
  Matrix3 normals{};
  for (int axis = 0; axis < 3; ++axis)
    normals[axis][axis] = std::copysign(1.0, own[axis]);
  if (const double rho = std::hypot(own[0], own[1]); !is_box && rho > 0)
    normals[0] = {own[0] / rho, own[1] / rho, 0};

  const auto greatest = std::ranges::max_element(beyond);
  if (*greatest <= 0)
    return {*greatest, placement.turn(normals[greatest - beyond.begin()])};
  const Vector3 outside{std::max(beyond[0], 0.0), std::max(beyond[1], 0.0),
                        std::max(beyond[2], 0.0)};
  return {norm(outside), placement.turn(product(normals, 1 / norm(outside) * outside))};
}

double Pose::distance_to_edges(const Point &point) const
{
  Vector3 beyond = excess(to_own_frame(point));
  std::ranges::sort(beyond);
  return std::hypot(std::max(beyond[0], 0.0), beyond[1], beyond[2]);
}

std::vector<Pose::Pole>
Pose::poles(const std::function<double(const Point &)> &distance_to_source) const
{
  const fem::Quadrature rule = endless ? fem::edge_quadrature(5) : fem::face_quadrature(4, 5);
  std::vector<Pole> all;
  for (int axis = 0; axis < 3; ++axis)
    for (const double side : {-1.0, 1.0}) {
      if (own_remanence[axis] == 0)
        continue;
      // A face is drawn in by a hair, so that it stays outside another magnet that it touches.
      const auto at = [&](double s, double t) {
        Point own{};
        own[axis] = side * half_sides[axis];
        double area = 1;
        if (is_box) {
          const int first = endless ? 1 - axis : (axis + 1) % 3, second = 3 - axis - first;
          own[first] = (2 * s - 1) * half_sides[first];
          own[second] = endless ? 0 : (2 * t - 1) * half_sides[second];
          area = 2 * half_sides[first] * (endless ? 1 : 2 * half_sides[second]);
        } else {
          const double rho = s * half_sides[0], angle = 2 * std::numbers::pi * t;
          own = {rho * std::cos(angle), rho * std::sin(angle), own[2]};
          area = 2 * std::numbers::pi * rho * half_sides[0];
        }
        return Pole{placement((1 - 1e-7) * own), side * own_remanence[axis] * area};
      };
      PoleFace{at, distance_to_source, rule, endless}.add({0, 0}, 1, all);
    }
  return all;
}

std::vector<Pose> poses_at(std::span<const Magnet> magnets, double time, mesh::Section section)
{
  std::vector<Pose> poses;
  poses.reserve(magnets.size());
  for (const Magnet &magnet : magnets)
    poses.emplace_back(magnet, time, section == mesh::Section::planar);
  return poses;
}

MagnetSample field_of(std::span<const Pose> poses, const Point &point)
{
  MagnetSample sum;
  for (const Pose &pose : poses)
    sum += pose.field(point);
  return sum;
}

} // namespace curlew::physics::motion
