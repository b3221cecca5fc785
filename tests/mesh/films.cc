#include "fixtures.h"

#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/films.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/layers.h>
#include <curlew/mesh/rims.h>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numeric>

namespace curlew::mesh {
namespace {

/// The last material is the sheet's, and the others have the cells that meet the conditions.
Options with_sheet_among(const std::vector<std::string> &conditions)
{
  Options options;
  for (const std::string &condition : conditions)
    options.materials.materials.push_back({condition, {}, input::Expression(condition)});
  options.materials.materials.push_back({"sheet", {}, {}, true});
  options.partition = {.parts = 5, .blocks = {}, .location = {}};
  return options;
}

/// A sheet of `count` films per side, on the faces between materials whose centres pass the test.
Coating sheet_where(const Options &options, const std::function<bool(const Point &)> &test,
                    int count)
{
  const int n_materials = static_cast<int>(options.materials.materials.size());
  const auto faces = [test](const Mesh &mesh) {
    EntitySets chosen(mesh.n_cells());
    for_each_face(mesh, material_interfaces(mesh), [&](int cell, int face) {
      if (test(FlatFace(mesh, cell, face).centre))
        chosen[cell].add_face(face);
    });
    return chosen;
  };
  return {.layers = {n_materials - 1, count, 1e-5, 1e-4},
          .faces = faces,
          .joins = std::vector<bool>(n_materials)};
}

/// Each face has two cells or lies on the boundary, and the whole has the topology of a ball.
void expect_a_ball(const Mesh &mesh)
{
  expect_consistent(mesh);
  GlobalIndex sides = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    sides += mesh.reference(cell).n_faces();
  for_each_face(mesh, mesh.outer_faces, [&](int, int) { ++sides; });
  const Sizes &n = mesh.sizes;
  EXPECT_EQ(parallel::sum(mesh.comm, sides), 2 * n.faces);
  EXPECT_EQ(n.vertices - n.edges + n.faces - n.cells, 1);
  std::vector<int> cells(mesh.n_cells());
  std::iota(cells.begin(), cells.end(), 0);
  EXPECT_TRUE(cohomology(mesh, cells).empty());
}

/// The films' volume, and the integral of their sheet's normal over it.
std::pair<double, Vector3> integrate_films(const Mesh &mesh)
{
  double volume = 0;
  Vector3 normal{};
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const Film *film = mesh.film(cell)) {
      const FlatFace top(mesh, cell, mesh.reference(cell).n_faces() - 1);
      volume += film->thickness * top.area;
      normal += film->sense * film->thickness * top.area * top.normal;
    }
  parallel::reduce<double>(mesh.comm, normal, MPI_SUM);
  return {parallel::sum(mesh.comm, volume), normal};
}

class FilmsInCube : public testing::TestWithParam<Filling> {};

// The sheet has three free edges, and the side x = 0 cuts it.
TEST_P(FilmsInCube, HaveTheVolumeAndTheNormalOfTheirSheet)
{
  const Options options = with_sheet_among({"z > 0.5"});
  const std::array coatings{sheet_where(
      options, [](const Point &x) { return x[0] < 0.75 && x[1] > 0.25 && x[1] < 0.75; }, 3)};
  const SerialMesh cube = with_degree(scrambled_cube(GetParam(), 4), 2);
  const auto coat = [&](MPI_Comm comm) {
    Mesh bare = make_mesh(comm, options, cube);
    return add_films(bare, options, coatings);
  };
  const Mesh mesh = coat(MPI_COMM_WORLD);
  expect_a_ball(mesh);
  const auto [volume, normal] = integrate_films(mesh);
  EXPECT_NEAR(volume, 0.375 * 2e-4, 1e-16);
  EXPECT_LT(norm(normal - Vector3{0, 0, volume}), 1e-16);
  for_each_face(mesh, mesh.outer_faces, [&](int cell, int face) {
    if (mesh.film(cell) != nullptr) {
      EXPECT_LT(norm(FlatFace(mesh, cell, face).normal - Vector3{-1, 0, 0}), 1e-12);
    }
  });
  expect_same_as_serial(mesh, coat(MPI_COMM_SELF));
}

// With the end at 1 the sheet crosses the cube, and hexahedra are columns along its edges.
TEST_P(FilmsInCube, KeepTheirVolumeAmongLayersAroundTheEdges)
{
  const Options options = with_sheet_among({"z > 0.5"});
  const SerialMesh cube = with_degree(scrambled_cube(GetParam(), 4), 2);
  for (const double end : {0.75, 1.0}) {
    const std::array coatings{sheet_where(
        options, [&](const Point &x) { return x[0] < end && x[1] > 0.25 && x[1] < 0.75; }, 1)};
    const auto rims_of = [&](const Mesh &mesh) {
      return Rims(mesh, std::array{coatings[0].faces(mesh)});
    };
    const auto grade = [&](MPI_Comm comm, int count) {
      return grade_rims(rims_of(make_mesh(comm, options, cube)), options, count, 2, {});
    };
    Mesh graded = grade(MPI_COMM_WORLD, 3);
    expect_a_ball(graded);
    expect_same_as_serial(graded, grade(MPI_COMM_SELF, 3));
    EXPECT_NEAR(straight_volume(graded), 1, 1e-13);

    const Rims rims = rims_of(graded);
    EXPECT_NEAR(rims.surroundings(rims).width, end / 2, 1e-13); // twice the area over the length
    EXPECT_NEAR(rims_of(grade(MPI_COMM_WORLD, 1)).cell_width() / rims.cell_width(), 4, 1e-10);

    const Mesh coated = add_films(graded, options, coatings);
    expect_a_ball(coated);
    EXPECT_NEAR(integrate_films(coated).first, end / 2 * 2e-4, 1e-16);
  }
}

INSTANTIATE_TEST_SUITE_P(, FilmsInCube,
                         testing::Values(Filling::tetrahedra, Filling::hexahedra,
                                         Filling::pyramids),
                         [](const auto &each) { return name_of(each.param); });

// Three speckled materials make junctions of all kinds, and the plane cuts rims through them.
TEST(Films, KeepTheTopologyOnRandomFaces)
{
  for (const int seed : {1, 2, 3}) {
    const auto speckle = [](int k) {
      return fmt::format("sin({} * x * y + 713 * z) > 0.3", 997 * k);
    };
    const Options options = with_sheet_among({speckle(seed), speckle(seed + 7)});
    Mesh bare = make_mesh(MPI_COMM_WORLD, options, scrambled_cube(Filling::tetrahedra, 4));
    const std::array coatings{sheet_where(
        options, [](const Point &x) { return x[2] < 0.5 + 1e-9; }, 1)};
    expect_a_ball(add_films(bare, options, coatings));
  }
}

// The edges branch, turn within a cell, and end on other sheets and on the boundary.
TEST(Rims, KeepTheTopologyOnRandomFaces)
{
  for (const Filling filling : {Filling::tetrahedra, Filling::prisms, Filling::mixed}) {
    const Options options = with_sheet_among({"sin(997 * x * y + 713 * z) > 0.3"});
    const Mesh bare = make_mesh(MPI_COMM_WORLD, options, scrambled_cube(filling, 4));
    const Coating sheet = sheet_where(
        options, [](const Point &x) { return x[2] < 0.5 + 1e-9; }, 1);
    const Mesh graded = grade_rims(Rims(bare, std::array{sheet.faces(bare)}), options, 2, 2, {});
    EXPECT_GT(graded.sizes.cells, bare.sizes.cells);
    expect_a_ball(graded);
    EXPECT_NEAR(straight_volume(graded), 1, 1e-13);
  }
}

TEST(Films, AreRefusedOnAStripOfSingleHexahedra)
{
  const Options options = with_sheet_among({"z > 0.5"});
  Mesh bare = make_mesh(MPI_COMM_WORLD, options, scrambled_cube(Filling::hexahedra, 4));
  const std::array coatings{sheet_where(
      options, [](const Point &x) { return x[1] > 0.25 && x[1] < 0.5; }, 1)};
  EXPECT_THAT(refusal([&] { add_films(bare, options, coatings); }),
              testing::HasSubstr("one cell wide"));
}

} // namespace
} // namespace curlew::mesh
