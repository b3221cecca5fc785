#include "cells/faces.h"
#include "fixtures.h"

#include <curlew/mesh/surfaces.h>

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

namespace curlew::mesh {
namespace {

using testing::AllOf, testing::HasSubstr, testing::IsEmpty;

using Map = std::function<Point(const Point &)>;

Map onto_brick(const Point &low, const Vector3 &size)
{
  return [=](const Point &x) {
    return low + Vector3{size[0] * x[0], size[1] * x[1], size[2] * x[2]};
  };
}

/// Maps the unit cube onto a sector of a tube, or of a spherical shell.
Map onto_shell(double inner, double outer, bool spherical)
{
  return [=](const Point &x) {
    const double radius = inner + (outer - inner) * x[0], latitude = spherical ? x[2] - 0.5 : 0;
    return radius * Point{std::cos(2 * x[1]) * std::cos(latitude),
                          std::sin(2 * x[1]) * std::cos(latitude), std::sin(latitude)} +
           Vector3{0, 0, spherical ? 0 : x[2]};
  };
}

class Bodies : public testing::TestWithParam<Filling> {
protected:
  SerialMesh body(int n, const Map &map = std::identity()) const
  {
    return moved(scrambled_cube(GetParam(), n), map);
  }

  /// The unit cube in 3^3 cubes, without the one in the middle, whose width along x is `width`.
  SerialMesh hollow_cube(double width) const
  {
    const SerialMesh full = body(3);
    SerialMesh cube = full;
    cube.cell_types.clear();
    cube.cell_nodes.clear();
    for (int cell = 0; cell < full.n_cells(); ++cell)
      if (std::ranges::any_of(full.nodes_of(cell), [&](int node) {
            return norm(full.nodes[node] - Point{0.5, 0.5, 0.5}) > 0.4;
          }))
        cube.add_cell(full.cell_types[cell], full.nodes_of(cell));
    for (Point &node : cube.nodes)
      if (const double offset = std::abs(node[0] - 0.5); offset > 0.1 && offset < 0.2)
        node[0] = 0.5 + std::copysign(width / 2, node[0] - 0.5);
    return cube;
  }

  static SerialMesh moved(SerialMesh mesh, const Map &map)
  {
    std::ranges::transform(mesh.nodes, mesh.nodes.begin(), map);
    return mesh;
  }

  static SerialMesh both(SerialMesh first, const SerialMesh &second)
  {
    for (const int node : second.cell_nodes)
      first.cell_nodes.push_back(node + std::ssize(first.nodes));
    first.cell_types.insert(first.cell_types.end(), second.cell_types.begin(),
                            second.cell_types.end());
    first.nodes.insert(first.nodes.end(), second.nodes.begin(), second.nodes.end());
    return first;
  }

  /// Throws InputError as make_mesh() does.
  static std::string voids(const SerialMesh &mesh, const std::vector<int> &named_surfaces = {})
  {
    return describe_voids_except(make_mesh(MPI_COMM_WORLD, {}, mesh), named_surfaces).value_or("");
  }

  static void expect_overlap(const SerialMesh &a, const SerialMesh &b)
  {
    EXPECT_THAT(refusal([&] { voids(both(a, b)); }),
                AllOf(HasSubstr("volumes overlap"), HasSubstr("BooleanFragments")));
  }

  static void expect_contact(const SerialMesh &a, const SerialMesh &b)
  {
    EXPECT_THAT(refusal([&] { voids(both(a, b)); }), HasSubstr("without sharing nodes"));
  }
};

TEST_P(Bodies, MustNotOverlap)
{
  const SerialMesh cube = body(2);
  expect_overlap(cube, cube);
  expect_overlap(cube, body(3));
  expect_overlap(cube, body(1, onto_brick({0.1, 0.2, 0.3}, {1e-3, 1e-3, 1e-3})));
  expect_overlap(cube, body(3, onto_brick({0.97, 0, 0}, {1, 1, 1})));
  expect_overlap(cube, body(2, onto_brick({0.9, 0.9, 0.9}, {1, 1, 1})));
  expect_overlap(body(1, onto_brick({0, 0, 0.23}, {9, 1, 1e-4})),
                 body(1, onto_brick({1.7, -3, 0}, {1e-4, 9, 1})));
  expect_overlap(body(2, onto_brick({-3, -3, -3}, {6, 6, 6})),
                 body(4, onto_shell(1, 1.001, false)));
  expect_overlap(body(6, onto_shell(1, 2, true)), body(5, onto_shell(1.7, 3, true)));
}

TEST_P(Bodies, OverlapExactlyIfRandomBricksDo)
{
  std::mt19937 random(3);
  const auto draw = [&] { return double(random() % 8) / 4; };
  const Map shear = [](const Point &x) {
    return Point{1e3, 0, 0} + product({{{0.6, 0.8, 0.1}, {-0.8, 0.6, 0.3}, {0.2, 0, 1}}}, x);
  };
  for (int trial = 0; trial < 100; ++trial) {
    const Point low = Point{draw(), draw(), draw()} - Vector3{0.75, 0.75, 0.75};
    const Vector3 size = Vector3{draw(), draw(), draw()} + Vector3{0.25, 0.25, 0.25};
    const bool overlap = std::ranges::max(low) < 1 && std::ranges::min(low + size) > 0;
    const SerialMesh mesh = moved(both(body(2), body(1 + trial % 3, onto_brick(low, size))), shear);
    EXPECT_EQ(refusal([&] { voids(mesh); }).find("overlap") != std::string::npos, overlap) << trial;
  }
}

TEST_P(Bodies, MustShareTheirNodesWhereTheyTouch)
{
  expect_contact(body(2), body(3, onto_brick({1, 0, 0}, {1, 1, 1})));
  expect_contact(body(2), body(3, onto_brick({1 + 1e-7, 0.3, 0.2}, {1, 1, 1})));
  expect_contact(hollow_cube(1.0 / 3),
                 body(2, onto_brick({1.0 / 3, 1.0 / 3, 1.0 / 3}, {1.0 / 3, 1.0 / 3, 1.0 / 3})));
  for (const bool spherical : {false, true})
    for (const auto &[n_inner, n_outer] : {std::pair{3, 3}, {3, 6}, {9, 3}, {4, 5}, {5, 4}})
      expect_contact(body(n_inner, onto_shell(0.9, 1, spherical)),
                     body(n_outer, onto_shell(1, 2, spherical)));
}

TEST_P(Bodies, DoNotTouchAcrossAThinGapOrAThinWall)
{
  EXPECT_THAT(voids(both(body(2), body(3, onto_brick({1.0001, 0, 0}, {1, 1, 1})))), IsEmpty());
  EXPECT_THAT(voids(body(2, onto_brick({}, {1, 1, 1e-7}))), IsEmpty());
  EXPECT_THAT(voids(body(5, onto_shell(1, 1.0001, false))), IsEmpty());
}

TEST_P(Bodies, EncloseAVoid)
{
  EXPECT_THAT(voids(hollow_cube(0.45)), HasSubstr("enclose a void of volume 0.05,"));
  EXPECT_THAT(voids(hollow_cube(9e-5)), HasSubstr("void of volume 1e-05,"));
  EXPECT_THAT(
      voids(both(hollow_cube(0.09), moved(hollow_cube(0.18), onto_brick({2, 0, 0}, {1, 1, 1})))),
      HasSubstr("2 voids, the largest of volume 0.02,"));
}

TEST_P(Bodies, AVoidIsMeantOnlyIfAllItsWallIsNamed)
{
  SerialMesh cube = hollow_cube(1.0 / 3);
  cube.surfaces = {{1, "lower"}, {2, "upper"}};
  cube.tagged_faces.clear();
  for (int cell = 0; cell < cube.n_cells(); ++cell)
    for (int face = 0; face < cube.reference(cell).n_faces(); ++face) {
      const std::array<int, 4> vertices = face_cycle(cube, cell, face);
      const auto is_on_wall = [&](int vertex) {
        return vertex < 0 || norm(cube.nodes[vertex] - Point{0.5, 0.5, 0.5}) < 0.4;
      };
      if (std::ranges::all_of(vertices, is_on_wall))
        cube.tagged_faces.push_back({vertices, cube.centre(cell)[2] > 0.6 ? 1 : 0});
    }
  EXPECT_THAT(voids(cube, {0}), HasSubstr("a void"));
  EXPECT_THAT(voids(cube, {1}), HasSubstr("a void"));
  EXPECT_THAT(voids(cube, {0, 1}), IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Cells, Bodies,
                         testing::Values(Filling::tetrahedra, Filling::hexahedra, Filling::prisms));

} // namespace
} // namespace curlew::mesh
