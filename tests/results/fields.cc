#include "../scratch_folder.h"

#include <curlew/fem/tensor.h>
#include <curlew/results/fields.h>

#include <gmock/gmock.h>

namespace curlew::results {
namespace {

using ::testing::HasSubstr;
using testing::ScratchFolder;

/// A row of cells that holds the field u = x. Rank 1 has none, and every other rank two.
FieldSource row_of_cells(const Lattice &lattice)
{
  const int rank = parallel::rank(MPI_COMM_WORLD);
  const auto sample = [=](int cell, std::span<Point> places, std::span<double> values) {
    for (std::size_t p = 0; p < places.size(); ++p) {
      places[p] = fem::plus(lattice.points[p], 2 * rank + cell, {1, 0, 0});
      std::ranges::copy(places[p], &values[3 * p]);
    }
  };
  return {lattice, {{"u", 3}}, rank == 1 ? 0 : 2, sample};
}

int ranks_with_cells()
{
  return std::max(1, parallel::size(MPI_COMM_WORLD) - 1);
}

int count(const std::string &text, const std::string &word)
{
  int found = 0;
  for (auto at = text.find(word); at != std::string::npos; at = text.find(word, at + 1))
    ++found;
  return found;
}

TEST(Lattice, TetrahedraAreEqualAndPositive)
{
  for (int n = 1; n <= 4; ++n) {
    const Lattice lattice = tetrahedron_lattice(n);
    ASSERT_EQ(lattice.tetrahedra.size(), n * n * n);
    for (const auto &corners : lattice.tetrahedra) {
      const auto side = [&](int k) {
        return fem::difference(lattice.points[corners[k]], lattice.points[corners[0]]);
      };
      EXPECT_NEAR(fem::dot(fem::cross(side(1), side(2)), side(3)) * n * n * n, 1, 1e-12);
    }
  }
}

TEST(Fields, AllRanksShareOneVtuFile)
{
  const ScratchFolder folder;
  const auto file = write_fields(MPI_COMM_WORLD, folder.path / "u", FieldFormat::vtu,
                                 row_of_cells(hexahedron_lattice(2)));
  EXPECT_EQ(file.filename(), "u.vtu");
  const std::string text = folder.read(file);
  EXPECT_EQ(count(text, "NumberOfCells=\"16\""), ranks_with_cells());
  EXPECT_EQ(count(text, "</VTKFile>"), 1);
}

TEST(Fields, GroupsOfRanksGetAFileEach)
{
  if (ranks_with_cells() < 2)
    GTEST_SKIP();
  const ScratchFolder folder;
  const auto file = write_fields(MPI_COMM_WORLD, folder.path / "a&b", FieldFormat::vtu,
                                 row_of_cells(tetrahedron_lattice(2)), 1);
  EXPECT_EQ(count(folder.read(file), "Source=\"a&#38;b."), ranks_with_cells());
  EXPECT_THAT(folder.read("a&b.1.vtu"), HasSubstr("NumberOfCells=\"16\""));
}

TEST(Fields, SeriesListTheirFrames)
{
  const ScratchFolder folder;
  const FieldSource source = row_of_cells(tetrahedron_lattice(1));
  const std::vector<Frame> frames = {
      {0.5, write_fields(MPI_COMM_WORLD, folder.path / "a", FieldFormat::vtu, source)},
      {1.5, write_fields(MPI_COMM_WORLD, folder.path / "b", FieldFormat::hdf5, source)}};
  write_series(MPI_COMM_WORLD, folder.path / "all", frames);

  EXPECT_THAT(folder.read("all.pvd"), HasSubstr("timestep=\"0.5\" file=\"a.vtu\""));
  const std::string series = folder.read("all.xdmf");
  EXPECT_THAT(series, HasSubstr("<Time Value=\"1.5\"/>"));
  EXPECT_THAT(series, HasSubstr("./b.h5:/u"));
  EXPECT_THAT(series, HasSubstr("NumberOfElements=\"" + std::to_string(2 * ranks_with_cells())));
  EXPECT_EQ(folder.read("b.h5").substr(1, 3), "HDF");
}

} // namespace
} // namespace curlew::results
