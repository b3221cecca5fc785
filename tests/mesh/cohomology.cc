#include "fixtures.h"

#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/shared_entities.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <bitset>
#include <cmath>
#include <map>
#include <random>
#include <set>

namespace curlew::mesh {
namespace {

using Voxel = std::array<int, 3>;
using Voxels = std::set<Voxel>;
using VertexPair = std::array<GlobalIndex, 2>;

/// The cube of n^3 voxels, dealt to the ranks in random blocks, which make ragged seams.
class VoxelMesh {
public:
  VoxelMesh(Filling type, int n_voxels, int block)
      : whole(scrambled_cube(type, n_voxels)), n(n_voxels)
  {
    mesh.comm = MPI_COMM_WORLD;
    mesh.kinds = whole.kinds;
    mesh.nodes = whole.nodes;
    mesh.vertex_ids.assign(whole.nodes.size(), -1);

    std::mt19937 random(3);
    std::map<Voxel, int> owners;
    for (int cell = 0; cell < whole.n_cells(); ++cell) {
      const auto [i, j, k] = voxel_of(cell);
      const int owner =
          owners
              .try_emplace({i / block, j / block, k / block}, random() % parallel::size(mesh.comm))
              .first->second;
      if (owner != parallel::rank(mesh.comm))
        continue;
      mesh.add_cell(whole.cell_types[cell], whole.nodes_of(cell));
      mesh.cell_ids.push_back(cell);
      for (const int node : whole.nodes_of(cell))
        mesh.vertex_ids[node] = node;
    }
    find_shared_vertices(mesh);
  }

  Voxel voxel_of(GlobalIndex cell_id) const
  {
    const Point place = n * whole.centre(cell_id);
    return {static_cast<int>(place[0]), static_cast<int>(place[1]), static_cast<int>(place[2])};
  }

  std::vector<int> cells(const Voxels &voxels, bool inside = true) const
  {
    std::vector<int> found;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (voxels.contains(voxel_of(mesh.cell_ids[cell])) == inside)
        found.push_back(cell);
    return found;
  }

  /// The faces on the two sides of the cube across each of the first axes.
  std::vector<EntitySet> sides(int n_axes) const
  {
    std::vector<EntitySet> sets(mesh.n_cells());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        for (int side = 0; side < 2 * n_axes; ++side)
          if (std::ranges::all_of(mesh.reference(cell).faces[face], [&](int corner) {
                return corner < 0 || mesh.nodes[mesh.nodes_of(cell)[corner]][side / 2] == side % 2;
              }))
            sets[cell].add_face(face);
    return sets;
  }

  SerialMesh whole;
  Mesh mesh;
  int n;
};

/// The circulations along all edges of the part. Expects the cells to agree on them, so that the
/// cut is an edge field, which then has no curl.
std::map<VertexPair, GlobalIndex> circulations(const Mesh &mesh, std::span<const int> cells,
                                               const Cut &cut)
{
  std::map<int, std::array<int, 8>> potentials;
  for (const CutCell &piece : cut)
    potentials[piece.cell] = piece.potential;
  std::vector<std::array<GlobalIndex, 3>> own;
  for (const int cell : cells)
    for (const auto &[a, b] : mesh.reference(cell).edges) {
      const int from = mesh.nodes_of(cell)[a], to = mesh.nodes_of(cell)[b];
      const int rise = potentials[cell][b] - potentials[cell][a];
      own.push_back({std::min(from, to), std::max(from, to), from < to ? rise : -rise});
    }
  std::map<VertexPair, GlobalIndex> values;
  int n_disagreements = 0;
  for (const auto &[from, to, value] : gather(mesh.comm, own))
    n_disagreements += values.try_emplace({from, to}, value).first->second != value ? 1 : 0;
  EXPECT_EQ(n_disagreements, 0);
  return values;
}

/// The number of cuts, each of which is expected to be an edge field.
int count_cuts(const Mesh &mesh, std::span<const int> cells,
               std::span<const EntitySet> relative = {})
{
  const std::vector<Cut> cuts = cohomology(mesh, cells, relative);
  if (!cuts.empty())
    circulations(mesh, cells, cuts.back());
  return static_cast<int>(cuts.size());
}

/// The voxels along straight lines between the corners.
Voxels polyline(const std::vector<Voxel> &corners)
{
  Voxel place = corners.front();
  Voxels voxels{place};
  for (const Voxel &corner : corners)
    for (int axis = 0; axis < 3; ++axis)
      while (place[axis] != corner[axis]) {
        place[axis] += place[axis] < corner[axis] ? 1 : -1;
        voxels.insert(place);
      }
  return voxels;
}

/// A bar from side to side, or a rectangular ring clear of the sides, along random axes.
Voxels random_body(bool is_ring, int n, std::mt19937 &random)
{
  const auto between = [&](int low, int high) { return low + int(random() % (high - low + 1)); };
  const int turn = between(0, 2), w = between(1, n - 2);
  const auto at = [&](int u, int v) {
    Voxel voxel{u, v, w};
    std::rotate(voxel.begin(), voxel.begin() + turn, voxel.end());
    return voxel;
  };
  const int u0 = between(1, n - 4), u1 = between(u0 + 2, n - 2);
  const int v0 = between(1, n - 4), v1 = between(v0 + 2, n - 2);
  return is_ring ? polyline({at(u0, v0), at(u1, v0), at(u1, v1), at(u0, v1), at(u0, v0)})
                 : polyline({at(0, v0), at(n - 1, v0)});
}

bool touch(const Voxels &first, const Voxels &second)
{
  for (const Voxel &a : first)
    for (const Voxel &b : second)
      if (std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])}) < 2)
        return true;
  return false;
}

/// A space of edge fields modulo 2, by Gaussian elimination.
class BinarySpan {
public:
  using Cochain = std::bitset<1024>;

  /// Whether the field was new to the span.
  bool add(Cochain field)
  {
    for (const auto &[pivot, row] : rows)
      if (field[pivot])
        field ^= row;
    for (std::size_t pivot = 0; field.any(); ++pivot)
      if (field[pivot]) {
        rows.emplace_back(pivot, field);
        return true;
      }
    return false;
  }

  int dimension() const { return static_cast<int>(rows.size()); }

private:
  std::vector<std::pair<std::size_t, Cochain>> rows;
};

/// The gradients and the curls of a part modulo 2, relative to the sides x = 0 and x = 1.
struct BinaryComplex {
  BinaryComplex(const VoxelMesh &cube, const Voxels &voxels) : whole(&cube.whole)
  {
    for (int cell = 0; cell < whole->n_cells(); ++cell)
      if (voxels.contains(cube.voxel_of(cell)))
        for (const std::array<int, 4> &face : whole->reference(cell).faces)
          add_face(cell, face);
    std::map<GlobalIndex, BinarySpan::Cochain> stars;
    for (const auto &[ends, number] : edges)
      for (const GlobalIndex vertex : ends)
        if (!is_on_a_side(vertex))
          stars[vertex].set(number);
    for (const auto &[vertex, star] : stars)
      gradients.add(star);
  }

  bool is_on_a_side(GlobalIndex vertex) const { return std::fmod(whole->nodes[vertex][0], 1) == 0; }

  void add_face(int cell, const std::array<int, 4> &face)
  {
    const std::span<const int> nodes = whole->nodes_of(cell);
    BinarySpan::Cochain boundary;
    for (const auto &[a, b] : whole->reference(cell).edges)
      if (std::ranges::count(face, a) + std::ranges::count(face, b) == 2 &&
          !(is_on_a_side(nodes[a]) && is_on_a_side(nodes[b]))) {
        const VertexPair ends{std::min(nodes[a], nodes[b]), std::max(nodes[a], nodes[b])};
        boundary.set(edges.try_emplace(ends, edges.size()).first->second);
      }
    curls.add(boundary);
  }

  const SerialMesh *whole;
  std::map<VertexPair, std::size_t> edges;
  BinarySpan gradients, curls;
};

class Cohomology : public testing::TestWithParam<Filling> {};

TEST_P(Cohomology, CountsRandomRingsAndBars)
{
  const VoxelMesh cube(GetParam(), 11, 3);
  const std::vector<EntitySet> outside = cube.sides(3);
  for (int seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    Voxels solid;
    int n_rings = 0, n_bars = 0;
    for (int attempt = 0; attempt < 60; ++attempt) {
      const bool is_ring = attempt % 4 != 1;
      if (Voxels body = random_body(is_ring, cube.n, random); !touch(body, solid)) {
        solid.merge(body);
        ++(is_ring ? n_rings : n_bars);
      }
    }
    const std::vector<int> bodies = cube.cells(solid), air = cube.cells(solid, false);
    EXPECT_EQ(connected_components(cube.mesh, bodies).count(), n_rings + n_bars);
    EXPECT_EQ(connected_components(cube.mesh, air).count(), 1);
    EXPECT_EQ(count_cuts(cube.mesh, bodies), n_rings);
    EXPECT_EQ(count_cuts(cube.mesh, bodies, outside), n_rings + n_bars);
    EXPECT_EQ(count_cuts(cube.mesh, air), n_rings + n_bars);
    EXPECT_EQ(count_cuts(cube.mesh, air, outside), n_rings);
  }
}

TEST_P(Cohomology, TheAirAroundATrefoilHasOneCutThatAMeridianCrossesOnce)
{
  const VoxelMesh cube(GetParam(), 11, 4);
  std::vector<Voxel> corners{{1, 1, 3}};
  for (int strand = 0, x = 1; strand < 5; ++strand) {
    const int next = (x + 4) % 10;
    corners.insert(corners.end(), {{x, x, 6}, {x, next, 6}, {x, next, 3}, {next, next, 3}});
    x = next;
  }
  const std::vector<int> air = cube.cells(polyline(corners), false);
  const std::vector<Cut> cuts = cohomology(cube.mesh, air);
  ASSERT_EQ(cuts.size(), 1);

  const auto vertex = [&](double i, double k) -> GlobalIndex {
    const Point point{i / cube.n, 3.0 / cube.n, k / cube.n};
    return std::ranges::find(cube.whole.nodes, point) - cube.whole.nodes.begin();
  };
  const std::array meridian{vertex(1, 6), vertex(2, 6), vertex(2, 7), vertex(1, 7)};
  const auto values = circulations(cube.mesh, air, cuts[0]);
  GlobalIndex period = 0;
  for (int side = 0; side < 4; ++side) {
    const GlobalIndex from = meridian[side], to = meridian[(side + 1) % 4];
    period += from < to ? values.at({from, to}) : -values.at({to, from});
  }
  EXPECT_EQ(std::abs(period), 1);
}

TEST_P(Cohomology, TheCutOfARingDoesNotTrailToTheBoundary)
{
  const VoxelMesh cube(GetParam(), 17, 17);
  const Voxels ring = polyline({{6, 6, 8}, {10, 6, 8}, {10, 10, 8}, {6, 10, 8}, {6, 6, 8}});
  const std::vector<Cut> cuts = cohomology(cube.mesh, cube.cells(ring, false));
  ASSERT_EQ(cuts.size(), 1);
  for (const CutCell &piece : cuts[0])
    for (const int place : cube.voxel_of(cube.mesh.cell_ids[piece.cell]))
      ASSERT_LT(std::abs(place - 8), 8);
}

TEST_P(Cohomology, CutsOfRandomSpongesAreABasis)
{
  const VoxelMesh cube(GetParam(), GetParam() == Filling::hexahedra ? 6 : 4, 1);
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    Voxels sponge;
    for (int i = 0; i < cube.n * cube.n * cube.n; ++i)
      if (int(random() % 20) < 3 + seed)
        sponge.insert({i % cube.n, i / cube.n % cube.n, i / (cube.n * cube.n)});
    const std::vector<int> cells = cube.cells(sponge);

    BinaryComplex expected(cube, sponge);
    for (const Cut &cut : cohomology(cube.mesh, cells, cube.sides(1))) {
      BinarySpan::Cochain field;
      for (const auto &[ends, value] : circulations(cube.mesh, cells, cut))
        if (expected.edges.contains(ends))
          field[expected.edges[ends]] = value % 2 != 0;
        else
          EXPECT_EQ(value, 0);
      EXPECT_TRUE(expected.gradients.add(field));
    }
    EXPECT_EQ(expected.gradients.dimension() + expected.curls.dimension(), expected.edges.size());
  }
}

TEST_P(Cohomology, ComponentsAreNumberedAlikeOnAllRanks)
{
  const VoxelMesh cube(GetParam(), 4, 1);
  const std::vector<int> cells = cube.cells({{0, 0, 0}, {1, 1, 1}, {3, 0, 0}, {3, 1, 0}});
  const Components pieces = connected_components(cube.mesh, cells);
  ASSERT_EQ(pieces.count(), 2);
  for (std::size_t i = 0; i < cells.size(); ++i)
    EXPECT_EQ(cube.whole.nodes[pieces.lowest_vertices[pieces.member_components[i]]][0] > 0.6,
              cube.mesh.centre(cells[i])[0] > 0.6);
  EXPECT_EQ(surface_components(cube.mesh, cube.sides(1)).count(), 2);
  EXPECT_EQ(surface_components(cube.mesh, cube.sides(2)).count(), 1);
  EXPECT_EQ(connected_components(cube.mesh, {}).count(), 0);
  EXPECT_EQ(count_cuts(cube.mesh, {}), 0);
}

INSTANTIATE_TEST_SUITE_P(CellTypes, Cohomology,
                         testing::Values(Filling::tetrahedra, Filling::hexahedra, Filling::prisms,
                                         Filling::mixed));

} // namespace
} // namespace curlew::mesh
