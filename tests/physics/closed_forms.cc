#include "physics/motion/pose.h"

#include <curlew/materials/constants.h>

#include <gtest/gtest.h>

#include <numbers>
#include <random>

namespace curlew::physics::motion {
namespace {

using materials::mu0, std::numbers::pi;

/// A cylinder and a box at a slant, and a bar without end.
std::vector<Pose> sample_poses()
{
  const auto pose = [](Shape shape, std::vector<double> size, const char *remanence,
                       const char *rotation, bool is_endless) {
    return Pose({"",
                 {},
                 shape,
                 std::move(size),
                 input::VectorExpression(remanence),
                 input::VectorExpression("0.1; -0.2; 0"),
                 input::VectorExpression(rotation)},
                0, is_endless);
  };
  return {pose(Shape::cylinder, {2, 1.2}, "0.3; -0.5; 1", "0.2; 0.7; -0.4", false),
          pose(Shape::box, {2, 1, 1.4}, "0.3; -0.5; 1", "0.2; 0.7; -0.4", false),
          pose(Shape::box, {2, 1, 1}, "0.6; -0.9; 0", "0; 0; 0.5", true)};
}

/// Inside the magnet and around it, and not on its surface.
std::vector<Point> points_around(const Pose &pose)
{
  std::mt19937 generator(7);
  std::normal_distribution<double> normal(0, 0.9);
  std::vector<Point> points;
  while (points.size() < 40)
    if (const Point point{normal(generator), normal(generator), normal(generator)};
        std::abs(pose.distance(point).value) > 0.1)
      points.push_back(point);
  return points;
}

TEST(ClosedForms, GiveTheFieldOfThePoles)
{
  const std::vector<Pose> poses = sample_poses();
  for (const Pose &pose : poses)
    for (const Point &point : points_around(pose)) {
      const bool is_bar = &pose == &poses.back();
      Vector3 mu0_H{};
      for (const auto &[place, flux] :
           pose.poles([&](const Point &x) { return is_bar ? 0.02 : norm(x - point) / 5; })) {
        Vector3 r = point - place;
        r[2] *= is_bar ? 0 : 1;
        mu0_H += flux / (is_bar ? 2 * pi * dot(r, r) : 4 * pi * std::pow(norm(r), 3)) * r;
      }
      const MagnetSample field = pose.field(point);
      const double inside = pose.distance(point).value < 0 ? 1 : 0;
      EXPECT_LT(norm(mu0 * field.H - mu0_H), 2e-6);
      EXPECT_LT(norm(field.B - mu0_H - inside * pose.remanence()), 2e-6);
    }
}

TEST(ClosedForms, HaveAPotentialWhoseCurlIsB)
{
  for (const Pose &pose : sample_poses())
    for (const Point &point : points_around(pose)) {
      Vector3 curl{};
      double divergence = 0;
      for (const Vector3 &unit : mesh::Motion().rotation) {
        const Vector3 slope =
            5e4 * (pose.field(point + 1e-5 * unit).A - pose.field(point - 1e-5 * unit).A);
        curl += cross(unit, slope);
        divergence += dot(unit, slope);
      }
      EXPECT_LT(norm(curl - pose.field(point).B), 1e-8);
      EXPECT_NEAR(divergence, 0, 1e-8);
    }
}

TEST(ClosedForms, AreContinuousWhereTheirTermsAreSingular)
{
  // These lie on the axis, in the planes of faces, and on the lines that continue edges.
  for (const Point &point :
       {Point{0, 0, 2}, {0, 0, 1}, {1, 0, 2}, {2, 0, 1}, {1, 1, 2}, {1, 1, -2}, {3, 1, 1}}) {
    const Point beside = point + Vector3{1e-7, 2e-7, 1e-7};
    for (const auto &field : std::vector<std::function<MagnetSample(const Point &)>>{
             std::bind_front(field_of_cylinder, 1, 1, 1),
             std::bind_front(field_of_box, Vector3{1, 1, 1}, Vector3{0, 0, 1})}) {
      EXPECT_LT(norm(field(point).B - field(beside).B), 1e-6);
      EXPECT_LT(norm(field(point).A - field(beside).A), 1e-6);
    }
  }
}

} // namespace
} // namespace curlew::physics::motion
