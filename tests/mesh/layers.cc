#include "fixtures.h"
#include "layers/face_geometry.h"

#include <curlew/mesh/exterior.h>
#include <curlew/mesh/layers.h>
#include <curlew/mesh/local_refinement.h>
#include <curlew/mesh/mesh_file.h>
#include <curlew/mesh/surfaces.h>

#include <gmock/gmock.h>

#include <cmath>

namespace curlew::mesh {
namespace {

constexpr int body = 1;

/// The material `body` has the cells whose centres meet the condition.
Options with_body(const std::string &condition, Options options = {})
{
  options.materials.materials.push_back({"body", {}, input::Expression(condition)});
  options.partition = {.parts = 5, .blocks = {}, .location = {}};
  return options;
}

Mesh with_layers(const Mesh &mesh, const Options &options, int count, double first, double total)
{
  return add_layers(mesh, options, material_interfaces(mesh),
                    std::array{Layering{body, count, first, total}});
}

Mesh with_exterior(const Mesh &mesh, const Options &options, const EntitySets &open)
{
  return add_exterior(mesh, options, open, std::get<Extrusion>(plan_exterior(mesh, open, 2)),
                      std::array{0, 0});
}

double volume_of_body(const Mesh &mesh)
{
  double volume = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    volume += mesh.materials[cell] == body ? straight_volume(mesh, cell) : 0;
  return parallel::sum(mesh.comm, volume);
}

double area_of(const Mesh &mesh, const EntitySets &faces)
{
  double area = 0;
  for_each_face(mesh, faces, [&](int cell, int face) { area += FlatFace(mesh, cell, face).area; });
  return parallel::sum(mesh.comm, area);
}

EntitySets faces_named(const Mesh &mesh, const std::vector<std::string> &names)
{
  return faces_on(mesh, find_surfaces(mesh, names, {}, ""));
}

/// Each face has two cells, unless it is marked as outer, and they agree on its curved shape.
void expect_conforming(const Mesh &mesh)
{
  struct Use {
    std::array<GlobalIndex, 4> ids{-1, -1, -1, -1};
    Point middle{};
    int sides = 1;
  };
  std::vector<Use> uses;
  const int degree = mesh.geometry_degree();
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const CellType type = mesh.cell_types[cell];
    std::vector<Point> nodes;
    for (const int node : mesh.nodes_of(cell))
      nodes.push_back(mesh.nodes[node]);
    EXPECT_GT(std::ranges::min(sample_jacobians(type, degree, nodes)), 0);
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      Use &use = uses.emplace_back();
      Point middle{};
      for (int k = 0; const int vertex : mesh.reference(cell).corners(face)) {
        use.ids[k++] = mesh.vertex_ids[mesh.vertices_of(cell)[vertex]];
        middle += 1.0 / mesh.reference(cell).n_corners(face) * reference_vertex(type, vertex);
      }
      std::ranges::sort(use.ids);
      for (int k = 0; const double weight : shape_values(type, degree, middle))
        use.middle += weight * nodes[k++];
      use.sides = mesh.outer_faces[cell].has_face(face) ? 2 : 1;
    }
  }
  std::map<std::array<GlobalIndex, 4>, Use> faces;
  for (const Use &use : gather(mesh.comm, uses))
    if (const auto [known, is_new] = faces.emplace(use.ids, use); !is_new) {
      known->second.sides += use.sides;
      EXPECT_LT(norm(known->second.middle - use.middle), 1e-10 * (1 + norm(use.middle)));
    }
  EXPECT_TRUE(std::ranges::all_of(faces, [](const auto &face) { return face.second.sides == 2; }));
}

class AddedCells : public testing::TestWithParam<Filling> {};

// The body has convex and concave edges, and the side x = 0 cuts it.
TEST_P(AddedCells, LayersFillTheBodyAndKeepItsSurfaces)
{
  const Options options = with_body("x < 0.75 && y > 0.25 && z > 0.25 && z < 0.75 && "
                                    "(y < 0.5 || x < 0.25 && y < 0.75)");
  for (const int degree : {1, 2}) {
    const SerialMesh cube = with_degree(scrambled_cube(GetParam(), 4), degree);
    const Mesh plain = make_mesh(MPI_COMM_WORLD, options, cube);
    const Mesh layered = with_layers(plain, options, 3, 0.002, 0.05);
    expect_consistent(layered);
    expect_conforming(layered);
    EXPECT_NEAR(volume_of_body(layered), 0.125, 1e-12);
    EXPECT_NEAR(area_of(layered, faces_named(layered, {"left"})), 1, 1e-12);
    EXPECT_NEAR(area_of(layered, layered.outer_faces), 6, 1e-12);

    const SurfaceCells before = measure_surface_cells(plain, material_interfaces(plain))[body],
                       after = measure_surface_cells(layered, material_interfaces(layered))[body];
    EXPECT_NEAR(after.area, before.area, 1e-12);
    EXPECT_NEAR(after.thickness, 0.002, 2e-4);
    expect_same_as_serial(
        layered, with_layers(make_mesh(MPI_COMM_SELF, options, cube), options, 3, 0.002, 0.05));
  }
}

TEST_P(AddedCells, DeepLayersGiveWayInSkewedCells)
{
  const Options options = with_body("max(abs(x - 0.5), abs(y - 0.5), abs(z - 0.5)) < 0.25");
  const Mesh plain = make_mesh(MPI_COMM_WORLD, options, scrambled_cube(GetParam(), 4, 0.06));
  expect_conforming(with_layers(plain, options, 2, 1, 1));
}

TEST_P(AddedCells, TheExteriorContinuesAPlaneOfSymmetry)
{
  const Options options = with_body("x < 0.5");
  const SerialMesh cube = with_degree(scrambled_cube(GetParam(), 2), 2);
  const auto extend = [&](MPI_Comm comm) {
    const Mesh plain = make_mesh(comm, options, cube);
    return with_exterior(plain, options, outer_faces_except(plain, std::array{0}));
  };
  const Mesh extended = extend(MPI_COMM_WORLD);
  expect_consistent(extended);
  expect_conforming(extended);
  EXPECT_NEAR(volume_of_body(extended), 0.5, 1e-12);

  Point high{};
  for (const Point &node : extended.nodes) {
    EXPECT_GT(node[0], -1e-12);
    high = {std::max(high[0], node[0]), std::max(high[1], node[1]), 0};
  }
  parallel::reduce<double>(MPI_COMM_WORLD, high, MPI_MAX);
  const double side = std::pow(2 * high[1] - 1, 2);
  EXPECT_GT(high[0], 9);
  EXPECT_NEAR(area_of(extended, faces_named(extended, {"left"})) / side, 1, 1e-12);
  EXPECT_NEAR(straight_volume(extended) / (side * high[0]), 1, 1e-12);
  expect_same_as_serial(extended, extend(MPI_COMM_SELF));
}

INSTANTIATE_TEST_SUITE_P(, AddedCells,
                         testing::Values(Filling::tetrahedra, Filling::hexahedra, Filling::prisms,
                                         Filling::pyramids, Filling::mixed),
                         [](const auto &each) { return name_of(each.param); });

TEST(Layers, BodiesThatTouchAtEdgesPart)
{
  Options options = with_body("(x - 0.5) * (y - 0.5) > 0");
  options.geometry.cells = {4, 4, 2};
  const Mesh layered = with_layers(make_mesh(MPI_COMM_WORLD, options), options, 2, 0.01, 0.05);
  expect_conforming(layered);
  EXPECT_EQ(layered.sizes.cells, 32 + 2 * 16);
  EXPECT_NEAR(volume_of_body(layered), 0.5, 1e-12);
}

TEST(Layers, AndTheExteriorFollowACurvedMesh)
{
  Options options = with_body("1");
  options.geometry.file = project_file("meshes/curved_ball.msh");
  const Mesh ball = make_mesh(MPI_COMM_WORLD, options);
  const Mesh extended = with_exterior(ball, options, walls(ball));
  expect_conforming(with_layers(extended, options, 2, 1e-3, 1));
}

TEST(Layers, AndTheExteriorKeepSidesPeriodic)
{
  // The sides differ by a rotation and by a translation. The rod has a collar, which ends on a
  // side.
  Options options = with_body("max(x, y) < 0.5 || max(x, y) < 0.75 && z < 0.3");
  options.geometry.cells = {4, 4, 4};
  options.periodic.pairs = {{.names = {"zmin", "zmax"}, .location = {}},
                            {.names = {"xmin", "ymin"}, .location = {}}};
  const Mesh plain = make_mesh(MPI_COMM_WORLD, options);
  const Mesh layered =
      with_layers(with_exterior(plain, options, walls(plain)), options, 2, 0.01, 0.1);
  expect_conforming(layered);
  EXPECT_NEAR(volume_of_body(layered), volume_of_body(plain), 1e-12);
  const auto characteristic = [](const Sizes &n) {
    return n.vertices - n.edges + n.faces - n.cells;
  };
  EXPECT_EQ(characteristic(layered.sizes), characteristic(plain.sizes));
  for (const Point &node : layered.nodes)
    EXPECT_TRUE(std::ranges::min(node) > -1e-9 && node[2] < 1.11);
}

TEST(Layers, HangingNodesAndJaggedSurfacesAreRefused)
{
  Options options = with_body("x < 0.5");
  options.geometry.cells = {4, 2, 2};
  options.geometry.local_refinements = input::Expression("x < 0.2");
  const Mesh hanging = make_mesh(MPI_COMM_WORLD, options);
  EXPECT_THAT(refusal([&] { with_layers(hanging, options, 1, 0.1, 0.1); }),
              testing::HasSubstr("hanging"));

  // Four cells wind around the centre like a screw, so that their faces there point all ways.
  options = with_body("z < 0.5 ? (y < 0.5 || x > 0.5) : (x > 0.5 && y > 0.5)");
  options.geometry.cells = {2, 2, 2};
  const Mesh jagged = make_mesh(MPI_COMM_WORLD, options);
  EXPECT_THAT(refusal([&] { with_layers(jagged, options, 1, 0.1, 0.1); }),
              testing::HasSubstr("(0.5, 0.5, 0.5)"));
}

TEST(Exterior, OfTetrahedraCanBeAdapted)
{
  Options options = with_body("x < 0.5");
  options.workload.is_adaptive = true;
  const Mesh plain = make_mesh(MPI_COMM_WORLD, options, scrambled_cube(Filling::tetrahedra, 2));
  const Mesh extended = with_exterior(plain, options, walls(plain));
  const Mesh fine = refine_cells(extended, options, std::vector(extended.n_cells(), 1));
  expect_conforming(fine);
  double inner_volume = 0;
  for (int cell = 0; cell < fine.n_cells(); ++cell)
    inner_volume += fine.is_exterior(cell) ? 0 : straight_volume(fine, cell);
  EXPECT_NEAR(parallel::sum(fine.comm, inner_volume), 1, 1e-12);
}

TEST(Exterior, NeedsFacesThatLookOutwards)
{
  Options options = with_body("x < 0.5");
  options.geometry.cells = {4, 2, 2};
  const Mesh box = make_mesh(MPI_COMM_WORLD, options);
  EntitySets window = faces_named(box, {"zmax"});
  for (int cell = 0; cell < box.n_cells(); ++cell)
    if (box.materials[cell] == body)
      window[cell] = {};
  EXPECT_TRUE(std::holds_alternative<std::string>(plan_exterior(box, window, 2)));

  // One whole side grows straight outwards, between the four beside it.
  const Mesh tall = with_exterior(box, options, faces_named(box, {"zmax"}));
  EXPECT_NEAR(area_of(tall, faces_named(tall, {"zmax"})), 1, 1e-12);
  EXPECT_NEAR(area_of(tall, faces_named(tall, {"xmin"})), straight_volume(tall), 1e-10);
}

} // namespace
} // namespace curlew::mesh
