#include "../scratch_folder.h"

#include <curlew/parallel/errors.h>
#include <curlew/results/fields.h>

#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <gmock/gmock.h>
#include <hdf5.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace curlew::results {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using testing::ScratchFolder;
using ::testing::ThrowsMessage;

Lattice tetrahedron_lattice(int n)
{
  return make_lattice(mesh::CellType::tetrahedron, n);
}

Lattice hexahedron_lattice(int n)
{
  return make_lattice(mesh::CellType::hexahedron, n);
}

/// In the cell at this place of a row, so far out that single precision cannot tell points apart.
Point far_point(const Point &reference, int place)
{
  return {5e7 + place + reference[0], 5e7 + reference[1], reference[2]};
}

/// A row of cells, with the reference point as u and the place in the row as label. Rank 1 has no
/// cell, and every other rank two.
FieldSource row_of_cells(const Lattice &lattice)
{
  const int rank = parallel::rank(MPI_COMM_WORLD);
  const auto sample = [=](int cell, std::span<Point> places, std::span<double> values) {
    for (std::size_t p = 0; p < places.size(); ++p) {
      places[p] = far_point(lattice.points[p], 2 * rank + cell);
      std::ranges::copy(lattice.points[p], &values[4 * p]);
      values[4 * p + 3] = 2 * rank + cell;
    }
  };
  using enum mesh::CellType;
  static constexpr mesh::ByCellType<std::array<mesh::CellType, 2>> rows{
      {{{tetrahedron, tetrahedron}, {hexahedron, hexahedron}}}};
  const mesh::CellType type = lattice.pieces[0];
  FieldSource source{
      {}, {{"u", 3}, {"label"}}, std::span(rows[type]).first(rank == 1 ? 0 : 2), sample};
  source.lattices[type] = lattice;
  return source;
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

/// The volume that the edges from a piece's first corner to three others span.
double spanned(std::span<const Point> corners, const std::array<int, 3> &ends)
{
  double determinant = 0;
  const auto edge = [&](int k, int axis) {
    return corners[ends[k]][axis % 3] - corners[0][axis % 3];
  };
  for (int a = 0; a < 3; ++a)
    determinant += edge(0, a) * (edge(1, a + 1) * edge(2, a + 2) - edge(1, a + 2) * edge(2, a + 1));
  return determinant;
}

/// The arrays of a file, as a reader sees them.
struct Grid {
  std::vector<double> nodes, u, label;
  std::vector<double> corners;
};

/// Holds a file's content against row_of_cells().
void expect_row_of_cells(const Grid &grid, const Lattice &lattice, double value_tolerance)
{
  const std::size_t n = lattice.points.size(), n_cells = 2 * ranks_with_cells();
  ASSERT_EQ(grid.nodes.size(), 3 * n * n_cells);
  ASSERT_EQ(grid.u.size(), grid.nodes.size());
  ASSERT_EQ(grid.label.size(), n * n_cells);
  for (std::size_t p = 0; p < grid.label.size(); ++p) {
    const int place = static_cast<int>(p / n < 2 ? p / n : p / n + 2);
    EXPECT_EQ(grid.label[p], place);
    for (int axis = 0; axis < 3; ++axis) {
      EXPECT_EQ(grid.nodes[3 * p + axis], far_point(lattice.points[p % n], place)[axis]);
      EXPECT_NEAR(grid.u[3 * p + axis], lattice.points[p % n][axis], value_tolerance);
    }
  }
  const std::size_t per_cell = lattice.corners.size();
  ASSERT_EQ(grid.corners.size(), per_cell * n_cells);
  for (std::size_t c = 0; c < grid.corners.size(); ++c) {
    const std::size_t cell = c / per_cell;
    EXPECT_EQ(grid.corners[c], cell * n + lattice.corners[c % per_cell]);
  }
}

std::vector<double> read_hdf5(const std::filesystem::path &file, const char *name)
{
  const hid_t opened = H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  const hid_t set = H5Dopen2(opened, name, H5P_DEFAULT), space = H5Dget_space(set);
  std::vector<double> values(std::max<hssize_t>(0, H5Sget_simple_extent_npoints(space)));
  EXPECT_GE(H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), 0);
  for (const hid_t id : {space, set, opened})
    H5Idec_ref(id);
  return values;
}

std::string from_base64(std::string_view text)
{
  namespace iterators = boost::archive::iterators;
  using Decoder = iterators::transform_width<iterators::binary_from_base64<const char *>, 8, 6>;
  return {Decoder(text.data()), Decoder(text.data() + text.size())};
}

/// From each piece of a VTU file, the array whose tag holds `mark`.
template <typename T>
std::vector<std::vector<T>> read_vtu(const std::string &text, const std::string &mark)
{
  std::vector<std::vector<T>> arrays;
  for (auto at = text.find(mark); at != std::string::npos; at = text.find(mark, at + 1)) {
    const std::size_t start = text.find('\n', at) + 1;
    const std::string line = text.substr(start, text.find('\n', start) - start);
    // The number of blocks, the size of a block and of the last, and each compressed size
    std::vector<std::uint32_t> header(3);
    std::memcpy(header.data(), from_base64(line.substr(0, 16)).data(), 12);
    header.resize(3 + header[0]);
    const std::size_t length = (4 * header.size() + 2) / 3 * 4;
    std::memcpy(header.data(), from_base64(line.substr(0, length)).data(), 4 * header.size());
    const std::string blocks = from_base64(line.substr(length));
    auto *const bytes = reinterpret_cast<Bytef *>(
        arrays.emplace_back(((header[0] - 1) * header[1] + header[2]) / sizeof(T)).data());
    for (std::size_t k = 0, first = 0; k < header[0]; first += header[3 + k++]) {
      uLongf size = header[k + 1 < header[0] ? 1 : 2];
      EXPECT_EQ(uncompress(bytes + k * header[1], &size,
                           reinterpret_cast<const Bytef *>(&blocks[first]), header[3 + k]),
                Z_OK);
    }
  }
  return arrays;
}

Grid read_vtu_grid(const std::string &text)
{
  const auto points = read_vtu<double>(text, "Float64");
  const auto u = read_vtu<float>(text, "\"u\""), label = read_vtu<float>(text, "\"label\"");
  const auto corners = read_vtu<std::int32_t>(text, "connectivity");
  Grid grid;
  for (std::size_t piece = 0; piece < points.size(); ++piece) {
    for (const std::int32_t corner : corners.at(piece))
      grid.corners.push_back(grid.label.size() + corner);
    std::ranges::copy(points[piece], std::back_inserter(grid.nodes));
    std::ranges::copy(u.at(piece), std::back_inserter(grid.u));
    std::ranges::copy(label.at(piece), std::back_inserter(grid.label));
  }
  return grid;
}

/// The volume of a piece with flat faces, from those faces as VTK lists them, by Gauss's theorem.
double volume_in_vtk(mesh::CellType piece, std::span<const Point> corners)
{
  const mesh::ByCellType<std::vector<std::vector<int>>> outward_faces{
      {{{{0, 1, 3}, {1, 2, 3}, {2, 0, 3}, {0, 2, 1}},
        {{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}},
        {},
        {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}}}};
  double volume = 0;
  for (const std::vector<int> &face : outward_faces[piece])
    for (std::size_t k = 2; k < face.size(); ++k)
      volume += spanned(corners, {face[0], face[k - 1], face[k]}) / 6;
  return volume;
}

// The releases of VTK disagree on the orientation of a wedge, so no piece may be one.
TEST(Lattice, PiecesAreOrientedAsVtkAsksAndFillTheCell)
{
  constexpr mesh::ByCellType<double> volumes{{1.0 / 6, 1, 0.5, 1.0 / 3}};
  for (int n = 1; n <= 4; ++n)
    for (const mesh::CellType type : mesh::all_cell_types) {
      const Lattice lattice = make_lattice(type, n);
      auto corner = lattice.corners.begin();
      double volume = 0;
      for (const mesh::CellType piece : lattice.pieces) {
        std::vector<Point> corners(mesh::reference_cell(piece).n_vertices);
        for (Point &point : corners)
          point = lattice.points[*corner++];
        const double part = volume_in_vtk(piece, corners);
        EXPECT_GT(part, 0);
        volume += part;
      }
      EXPECT_EQ(corner, lattice.corners.end());
      EXPECT_NEAR(volume, volumes[type], 1e-12);
    }
}

TEST(Fields, VtuHoldsExactPointsAndTheValues)
{
  const ScratchFolder folder;
  for (const Lattice &lattice : {tetrahedron_lattice(3), hexahedron_lattice(3)}) {
    write_fields(MPI_COMM_WORLD, folder.path / "u", FieldFormat::vtu, row_of_cells(lattice));
    expect_row_of_cells(read_vtu_grid(folder.read("u.vtu")), lattice, 1e-7);
  }
}

TEST(Fields, ALaterFrameHasTheKeptGeometryAndItsOwnValues)
{
  const ScratchFolder folder;
  const Lattice lattice = hexahedron_lattice(3);
  EncodedGeometry geometry;
  FieldSource later = row_of_cells(lattice);
  later.geometry = &geometry;
  FieldSource first = later;
  first.sample = [&](int cell, std::span<Point> places, std::span<double> values) {
    later.sample(cell, places, values);
    std::ranges::fill(values, -1);
  };
  write_fields(MPI_COMM_WORLD, folder.path / "first", FieldFormat::vtu, first);
  write_fields(MPI_COMM_WORLD, folder.path / "u", FieldFormat::vtu, later);
  expect_row_of_cells(read_vtu_grid(folder.read("u.vtu")), lattice, 1e-7);
}

TEST(Fields, Hdf5HoldsExactPointsAndValues)
{
  const ScratchFolder folder;
  const auto file = folder.path / "u.h5";
  for (const Lattice &lattice : {tetrahedron_lattice(3), hexahedron_lattice(3)}) {
    write_fields(MPI_COMM_WORLD, folder.path / "u", FieldFormat::hdf5, row_of_cells(lattice));
    expect_row_of_cells({read_hdf5(file, "nodes"), read_hdf5(file, "u"), read_hdf5(file, "label"),
                         read_hdf5(file, "cells")},
                        lattice, 0);
  }
}

TEST(Fields, Hdf5JoinsTheBatchesOfALargeGrid)
{
  const ScratchFolder folder;
  const int n_cells = parallel::rank(MPI_COMM_WORLD) == 0 ? 300'000 : 0;
  const auto sample = [](int cell, std::span<Point> places, std::span<double> values) {
    std::ranges::fill(places, Point{});
    std::ranges::fill(values, cell);
  };
  write_fields(
      MPI_COMM_WORLD, folder.path / "u", FieldFormat::hdf5,
      {{{tetrahedron_lattice(1)}}, {{"label"}}, std::vector<mesh::CellType>(n_cells), sample});
  if (n_cells == 0)
    return;
  const std::vector<double> label = read_hdf5(folder.path / "u.h5", "label");
  const std::vector<double> corners = read_hdf5(folder.path / "u.h5", "cells");
  ASSERT_EQ(std::ssize(corners), 4 * n_cells);
  for (int cell = 0; cell < n_cells; ++cell)
    ASSERT_EQ(label.at(corners[4 * cell]), cell);
}

// Half of the values are noise, whose blocks are stored as they are.
TEST(Fields, VtuJoinsTheBatchesOfALargeGridInOnePiece)
{
  const ScratchFolder folder;
  const int n_cells = parallel::rank(MPI_COMM_WORLD) == 0 ? 150'000 : 0;
  const auto value_of = [&](int corner) { return corner < 2 * n_cells ? std::sin(corner) : 1; };
  const auto sample = [&](int cell, std::span<Point> places, std::span<double> values) {
    std::ranges::fill(places, Point{});
    for (int k = 0; k < 4; ++k)
      values[k] = value_of(4 * cell + k);
  };
  const Lattice lattice = tetrahedron_lattice(1);
  write_fields(MPI_COMM_WORLD, folder.path / "u", FieldFormat::vtu,
               {{{lattice}}, {{"label"}}, std::vector<mesh::CellType>(n_cells), sample});
  const std::string file = folder.read("u.vtu");
  if (n_cells == 0)
    return;
  const auto label = read_vtu<float>(file, "\"label\"").at(0);
  const auto corners = read_vtu<std::int32_t>(file, "connectivity").at(0);
  ASSERT_EQ(std::ssize(corners), 4 * n_cells);
  EXPECT_EQ(read_vtu<std::int32_t>(file, "offsets").at(0).back(), 4 * n_cells);
  for (int k = 0; k < 4 * n_cells; ++k)
    ASSERT_EQ(label.at(corners[k]),
              static_cast<float>(value_of(k - k % 4 + lattice.corners[k % 4])));
}

TEST(Fields, AFailureOfHdf5HasItsOwnCause)
{
  const ScratchFolder folder;
  FieldSource source = row_of_cells(tetrahedron_lattice(1));
  source.fields[1].name = source.fields[0].name;
  EXPECT_THAT([&] { write_fields(MPI_COMM_WORLD, folder.path / "u", FieldFormat::hdf5, source); },
              ThrowsMessage<Error>(AllOf(HasSubstr("already exists"), Not(HasSubstr("space")))));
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
      {1.5, write_fields(MPI_COMM_WORLD, folder.path / "b", FieldFormat::hdf5, source)},
      {2.5, folder.path / "deleted.xdmf"}};
  Series all(MPI_COMM_WORLD, folder.path / "all");
  all.write(std::span(frames).first(1));
  all.write(frames);

  EXPECT_THAT(folder.read("all.pvd"), HasSubstr("timestep=\"0.5\" file=\"a.vtu\""));
  const std::string series = folder.read("all.xdmf");
  EXPECT_THAT(series, HasSubstr("<Time Value=\"1.5\"/>"));
  EXPECT_THAT(series, HasSubstr(">b.h5:/u<"));
  EXPECT_THAT(series, HasSubstr("NumberOfElements=\"" + std::to_string(2 * ranks_with_cells())));
  EXPECT_EQ(count(series, "<Attribute "), 2);
  EXPECT_THAT(series, Not(HasSubstr("deleted")));
}

} // namespace
} // namespace curlew::results
