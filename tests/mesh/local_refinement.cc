#include "fixtures.h"

#include <curlew/mesh/local_refinement.h>
#include <curlew/mesh/mesh_file.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/topology.h>
#include <curlew/parallel/hash.h>

#include <gmock/gmock.h>

#include <numbers>

namespace curlew::mesh {
namespace {

/// Takes one or two steps in about a tenth of the cells, which are the same on any number of ranks.
Mesh refined_at_random(const Mesh &mesh, const Options &options, int seed)
{
  std::vector<int> steps;
  for (const GlobalIndex id : mesh.cell_ids) {
    const std::uint64_t draw = parallel::scramble(1000 * id + seed) % 40;
    steps.push_back(draw == 0 ? 2 : draw < 4 ? 1 : 0);
  }
  return refine_cells(mesh, options, steps);
}

/// Each face is outer, or has one cell on either side, or is whole on one and in four on the other.
void expect_no_open_face(const Mesh &alone)
{
  const EntityNumbers faces = number_faces(alone);
  std::vector<int> quarters(faces.count);
  for (int cell = 0; cell < alone.n_cells(); ++cell)
    for (int face = 0; face < faces.per_cell; ++face) {
      const bool hangs =
          alone.hanging(cell) != nullptr && alone.hanging(cell)->entities.has_face(face);
      quarters[faces.of(cell, face)] += hangs ? 1 : alone.outer_faces[cell].has_face(face) ? 8 : 4;
    }
  EXPECT_EQ(std::ranges::count(quarters, 8), faces.count);
}

struct LocalRefinement : testing::TestWithParam<Filling> {};

TEST_P(LocalRefinement, FitsTogetherAndIsIndependentOfTheRanks)
{
  const SerialMesh cube = scrambled_cube(GetParam(), 3);
  Options options;
  options.partition.parts = 13;
  Mesh mesh = make_mesh(MPI_COMM_WORLD, options, cube),
       alone = make_mesh(MPI_COMM_SELF, options, cube);
  for (int seed = 0; seed < 3; ++seed) {
    const GlobalIndex before = mesh.sizes.cells;
    options.partition.parts = 13 + 60 * seed;
    refined_at_random(mesh, options, 7); // an attempt that is given up leaves no trace
    mesh = refined_at_random(mesh, options, seed);
    alone = refined_at_random(alone, options, seed);
    EXPECT_GT(mesh.sizes.cells, 1.2 * before);
    EXPECT_NEAR(straight_volume(mesh), 1, 1e-12);
    expect_same_as_serial(mesh, alone);
    expect_no_open_face(alone);

    const EntitySets left = faces_on(mesh, std::array{0});
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < mesh.kinds.n_faces; ++face)
        EXPECT_EQ(left[cell].has_face(face),
                  std::ranges::all_of(mesh.reference(cell).corners(face), [&](int v) {
                    return mesh.nodes[mesh.nodes_of(cell)[v]][0] == 0;
                  }));
  }
}

INSTANTIATE_TEST_SUITE_P(Cells, LocalRefinement,
                         testing::Values(Filling::tetrahedra, Filling::hexahedra));

Options with_formula(const std::string &formula)
{
  Options options;
  options.geometry.local_refinements = input::Expression(formula);
  return options;
}

TEST(Bisection, KeepsTheShapesBoundedThroughAllLevels)
{
  const auto worst_shape = [](int levels) {
    const Mesh mesh =
        make_mesh(MPI_COMM_WORLD,
                  with_formula("min(" + std::to_string(levels) +
                               ", -ln(abs(x - 0.4) + abs(y - 0.3) + abs(z - 0.6)) / ln(2) + 2)"),
                  scrambled_cube(Filling::tetrahedra, 2, 0.15));
    double worst = 0, deepest = 0;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      deepest = std::max(deepest, level_of(mesh, cell));
      for (const auto &[a, b] : mesh.reference(cell).edges) {
        const double length =
            norm(mesh.nodes[mesh.nodes_of(cell)[a]] - mesh.nodes[mesh.nodes_of(cell)[b]]);
        worst = std::max(worst, std::pow(length, 3) / straight_volume(mesh, cell));
      }
    }
    EXPECT_GE(parallel::max(mesh.comm, deepest), levels);
    expect_consistent(mesh);
    return parallel::max(mesh.comm, worst);
  };
  EXPECT_LT(worst_shape(most_local_refinements), 1.001 * worst_shape(6));
}

TEST(Bisection, FollowsCurvedCells)
{
  const SerialMesh ball = read_mesh(project_file("meshes/curved_ball.msh"));
  const auto missing_volume = [&](const std::string &formula) {
    return std::numbers::pi / 6 -
           straight_volume(make_mesh(MPI_COMM_WORLD, with_formula(formula), ball));
  };
  EXPECT_NEAR(missing_volume("1") / missing_volume("2"), 4, 0.8);
}

// No numbering of the vertices makes all parallel edges of these rings run the same way.
TEST(Octrees, RefineTwistedRings)
{
  constexpr int n = 12;
  constexpr std::array around{0, 1, 3, 2};
  for (const int quarter_turns : {1, 2}) {
    SerialMesh ring;
    ring.kinds = CellKinds(CellType::hexahedron);
    for (int node = 0; node < 4 * n; ++node) {
      const int slice = node / 4;
      const double along = 2 * std::numbers::pi * slice / n;
      const double twist = std::numbers::pi / 2 * (node % 4 + 1.0 * quarter_turns * slice / n);
      const double radius = 3 + std::cos(twist);
      ring.nodes.push_back({radius * std::cos(along), radius * std::sin(along), std::sin(twist)});
    }
    for (int slice = 0; slice < n; ++slice) {
      std::array<int, 8> vertices{};
      for (int k = 0; k < 4; ++k) {
        vertices[around[k]] = 4 * slice + k;
        vertices[4 + around[k]] = slice + 1 < n ? 4 * (slice + 1) + k : (k + quarter_turns) % 4;
      }
      ring.add_cell(CellType::hexahedron, vertices);
    }
    Options options = with_formula("1");
    options.workload.is_adaptive = true;
    Mesh mesh = make_mesh(MPI_COMM_SELF, options, ring);
    for (int seed = 0; seed < 2; ++seed)
      expect_no_open_face(mesh = refined_at_random(mesh, options, seed));
  }
}

} // namespace
} // namespace curlew::mesh
