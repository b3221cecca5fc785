#include "fixtures.h"

#include <gmock/gmock.h>

namespace curlew::mesh {
namespace {

using testing::AllOf, testing::ElementsAre, testing::HasSubstr;

Material material(const std::string &name, const std::string &region = "")
{
  Material result;
  result.name = name;
  if (!region.empty())
    result.region = input::Expression(region);
  return result;
}

Options painted(Options options, Layout layout)
{
  options.materials.layout = layout;
  options.materials.materials = {material("white"), material("black")};
  return options;
}

std::vector<GlobalIndex> counts(const Options &options)
{
  return make_mesh(MPI_COMM_WORLD, options).cells_per_material;
}

/// Eight cells: two in "air", five in "copper coil", and one in both that and the volume 9.
std::vector<GlobalIndex> counts_in_volumes(const std::vector<Material> &materials)
{
  SerialMesh cube = scrambled_cube(Filling::hexahedra, 2);
  cube.volumes = {{1, "air"}, {2, "copper coil"}, {9, ""}};
  cube.volume_sets = {{0}, {1}, {1, 2}};
  cube.cell_volume_sets = {0, 0, 1, 1, 1, 1, 1, 2};
  Options options;
  options.materials.materials = materials;
  return make_mesh(MPI_COMM_WORLD, options, cube).cells_per_material;
}

TEST(Layouts, CheckerboardAndChannelsFollowTheBlocks)
{
  Options options = box_options({12, 12, 12}, {3, 3, 3});
  options.geometry.grading = {3, 1, 1};
  EXPECT_THAT(counts(painted(options, Layout::checkerboard)), ElementsAre(14 * 64, 13 * 64));
  options.materials.channel_width = 0.25;
  EXPECT_THAT(counts(painted(options, Layout::channels)), ElementsAre(27 * 10, 27 * 54));
  options.materials.pattern = {{2, 1, 1}};
  EXPECT_THAT(counts(painted(options, Layout::checkerboard)), ElementsAre(864, 864));
}

TEST(Layouts, AFileNeedsAPattern)
{
  Options options = painted({}, Layout::checkerboard);
  const auto make = [&] {
    return make_mesh(MPI_COMM_WORLD, options, scrambled_cube(Filling::tetrahedra, 3));
  };
  EXPECT_THAT(refusal(make), HasSubstr("Materials/Pattern"));
  options.materials.pattern = {{3, 3, 3}};
  EXPECT_THAT(make().cells_per_material, ElementsAre(14 * 6, 13 * 6));
}

TEST(Layouts, RandomColoursWholeSubdomains)
{
  Options options = painted(box_options({8, 8, 8}, {4, 4, 4}), Layout::random);
  const Mesh mesh = make_mesh(MPI_COMM_WORLD, options);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    EXPECT_EQ(mesh.materials[cell], mesh.materials[cell / 8 * 8]);
  expect_same_as_serial(mesh, make_mesh(MPI_COMM_SELF, options));
  options.materials.seed = 2;
  EXPECT_NE(make_mesh(MPI_COMM_WORLD, options).materials, mesh.materials);
}

TEST(Layouts, RandomUsesBothColoursUnderAnySeed)
{
  Options options = painted(box_options({2, 1, 1}, {2, 1, 1}), Layout::random);
  for (options.materials.seed = 1; options.materials.seed <= 8; ++options.materials.seed)
    EXPECT_THAT(make_mesh(MPI_COMM_WORLD, options).cells_per_material, ElementsAre(1, 1));
}

TEST(Materials, GoByNameNumberRegionOrDefault)
{
  EXPECT_THAT(counts_in_volumes({material("Air"), material("2")}), ElementsAre(2, 6));
  EXPECT_THAT(counts_in_volumes({material("default"), material("9")}), ElementsAre(7, 1));
  EXPECT_THAT(counts_in_volumes({material("top", "z > 0.5"), material("air"),
                                 material("corner", "x + y + z > 2"), material("default")}),
              ElementsAre(3, 2, 1, 2));
}

TEST(Materials, MistakesAreNamed)
{
  const auto message = [](const std::vector<Material> &materials) {
    return refusal([&] { counts_in_volumes(materials); });
  };
  EXPECT_THAT(message({material("air"), material("coper coil")}),
              HasSubstr("Did you mean \"copper coil\""));
  EXPECT_THAT(message({material("air")}),
              AllOf(HasSubstr("no material"), HasSubstr("copper coil")));
  EXPECT_THAT(message({material("air"), material("2"), material("9")}), HasSubstr("both claim"));
  EXPECT_THAT(message({material("default"), material("far", "x > 2")}),
              HasSubstr("matches no cell"));
  EXPECT_THAT(message({material("odd", "sqrt(x - 2)")}), HasSubstr("not a number"));
}

} // namespace
} // namespace curlew::mesh
