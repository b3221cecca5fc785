#include "fixtures.h"

#include <curlew/mesh/mesh_file.h>
#include <curlew/mesh/partition.h>

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::mesh {
namespace {

using testing::ElementsAre, testing::HasSubstr;

Options with_parts(std::optional<int> parts, int refinements = 0)
{
  Options options;
  options.partition.parts = parts;
  options.geometry.refinements = refinements;
  return options;
}

struct Unstructured : testing::TestWithParam<Filling> {};

TEST_P(Unstructured, IsConsistentAndIndependentOfTheRanks)
{
  const SerialMesh cube = scrambled_cube(GetParam(), 3);
  for (const Options &options :
       {with_parts(1), with_parts(7), with_parts(20, 1), with_parts({}, 2)}) {
    const Mesh mesh = make_mesh(MPI_COMM_WORLD, options, cube);
    EXPECT_EQ(mesh.n_subdomains, options.partition.parts.value_or(mesh.n_subdomains));
    EXPECT_NEAR(straight_volume(mesh), 1, 1e-12);
    EXPECT_TRUE(mesh.warnings.empty());
    expect_consistent(mesh);
    expect_same_as_serial(mesh, make_mesh(MPI_COMM_SELF, options, cube));
  }
}

TEST_P(Unstructured, IsNumberedAtEveryOrder)
{
  for (const Options &options : {with_parts(2), with_parts(24, 1)}) {
    const Mesh mesh = make_mesh(MPI_COMM_WORLD, options, scrambled_cube(GetParam(), 3));
    for (const int order : {1, 2, 3, 4})
      expect_valid_numbering(mesh, order);
  }
}

TEST_P(Unstructured, RefusesFlatAndRepeatedCells)
{
  const auto message = [](const SerialMesh &cube) {
    return refusal([&] { make_mesh(MPI_COMM_WORLD, {}, cube); });
  };
  SerialMesh flat = scrambled_cube(GetParam(), 3), doubled = flat;
  for (Point &node : flat.nodes)
    node[2] = 0;
  EXPECT_THAT(message(flat), HasSubstr("degenerate"));
  doubled.add_cell(flat.cell_types[0], flat.nodes_of(0));
  EXPECT_THAT(message(doubled), HasSubstr("listed twice"));
}

INSTANTIATE_TEST_SUITE_P(Cells, Unstructured,
                         testing::Values(Filling::tetrahedra, Filling::hexahedra, Filling::prisms,
                                         Filling::mixed));

TEST(Hexahedra, MayShareTwoFaces)
{
  // A unit cube, cut along a diagonal plane with an edge in its middle.
  SerialMesh halves;
  halves.kinds = CellKinds(CellType::hexahedron);
  for (const double z : {0.0, 1.0})
    halves.nodes.insert(halves.nodes.end(),
                        {{0, 0, z}, {1, 0, z}, {0, 1, z}, {1, 1, z}, {0.5, 0.5, z}});
  halves.add_cell(CellType::hexahedron, std::array{0, 1, 2, 4, 5, 6, 7, 9});
  halves.add_cell(CellType::hexahedron, std::array{4, 1, 2, 3, 9, 6, 7, 8});
  for (const Options &options : {with_parts(1), with_parts(2), with_parts(2, 1)}) {
    const Mesh mesh = make_mesh(MPI_COMM_WORLD, options, halves);
    expect_consistent(mesh);
    expect_valid_numbering(mesh, 2);
  }
}

TEST(Refinement, FollowsCurvedCells)
{
  // The chords of the refined cells close in on the ball by a factor of four a level.
  const SerialMesh ball = read_mesh(project_file("meshes/curved_ball.msh"));
  const auto missing_volume = [&](int refinements) {
    const Mesh mesh = make_mesh(MPI_COMM_WORLD, with_parts(6, refinements), ball);
    EXPECT_EQ(mesh.geometry_degree(), 2);
    expect_consistent(mesh);
    return std::numbers::pi / 6 - straight_volume(mesh);
  };
  EXPECT_NEAR(missing_volume(0) / missing_volume(1), 4, 0.4);
}

int cut_faces(SerialMesh mesh, Partitioner *partitioner, int n_parts)
{
  orient_cells(mesh);
  const DualGraph graph = connect_cells(mesh);
  const Partition partition = partitioner(graph, cell_centres(mesh), n_parts);
  EXPECT_EQ(partition.n_parts(), n_parts);
  int count = 0;
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    for (const int other : graph.of(cell))
      count += other > cell && partition.part_of_cell[other] != partition.part_of_cell[cell];
  return count;
}

TEST(Partition, CoordinatesCutFewerTetrahedraThanMetis)
{
  const SerialMesh sphere = read_mesh(project_file("meshes/sphere.msh"));
  EXPECT_LT(cut_faces(sphere, partition_by_coordinates, 90),
            cut_faces(sphere, partition_by_metis, 90));
}

TEST(Partition, CoordinatesCutAGridByPlanes)
{
  EXPECT_EQ(cut_faces(scrambled_cube(Filling::hexahedra, 8), partition_by_coordinates, 16),
            5 * 8 * 8);
}

} // namespace
} // namespace curlew::mesh
