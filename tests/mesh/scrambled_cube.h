#pragma once

#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/serial_mesh.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

// Meshes of the unit cube whose numbering has no order that an algorithm could rely on.

namespace curlew::mesh {

/// What a voxel is made of. `mixed` has every pair of types that can share a face.
enum class Filling { tetrahedra, hexahedra, prisms, pyramids, mixed };

inline std::string name_of(Filling filling)
{
  constexpr std::array names{"Tetrahedra", "Hexahedra", "Prisms", "Pyramids", "Mixed"};
  return names.at(static_cast<int>(filling));
}

/// The renumberings of a cell's vertices that keep its edges, mirrorings included.
inline const std::vector<std::vector<int>> &symmetries_of(CellType type)
{
  static ByCellType<std::vector<std::vector<int>>> known;
  if (!known[type].empty())
    return known[type];
  const ReferenceCell &reference = reference_cell(type);
  std::set<std::pair<int, int>> edges;
  for (const auto &[a, b] : reference.edges)
    edges.insert({{a, b}, {b, a}});
  std::vector<int> order(reference.n_vertices);
  std::iota(order.begin(), order.end(), 0);
  do {
    if (std::ranges::all_of(reference.edges, [&](const std::array<int, 2> &edge) {
          return edges.contains({order[edge[0]], order[edge[1]]});
        }))
      known[type].push_back(order);
  } while (std::next_permutation(order.begin(), order.end()));
  return known[type];
}

/// Fills voxels so that neighbours fit. A side of a voxel is whole, or is cut along the diagonal
/// from its lowest corner. Side 2 a + 1 is the upper one across axis a.
class VoxelFiller {
public:
  using Corners = std::array<int, 8>;
  using Cuts = std::array<bool, 6>;

  explicit VoxelFiller(SerialMesh &target) : mesh(&target) {}

  void fill(const Corners &corners, Filling filling)
  {
    const Cuts cuts = settle_sides(corners, wish(filling));
    const auto n_cuts = std::ranges::count(cuts, true);
    const int first_cut = static_cast<int>(std::ranges::find(cuts, true) - cuts.begin());
    if (n_cuts == 0 && filling != Filling::pyramids)
      add(CellType::hexahedron, corners);
    else if (n_cuts == 2 && cuts[first_cut ^ 1])
      add_prisms(side_of(corners, first_cut), side_of(corners, first_cut ^ 1));
    else
      add_cones(corners, cuts);
    if (mesh->nodes[corners[0]][0] == 0)
      for (const std::array<int, 4> &piece : pieces(side_of(corners, 0), cuts[0]))
        mesh->tagged_faces.push_back({piece, 0});
  }

private:
  using Square = std::array<int, 4>;

  static Square side_of(const Corners &corners, int side)
  {
    Square square{};
    for (int v = 0, k = 0; v < 8; ++v)
      if ((v >> side / 2 & 1) == side % 2)
        square[k++] = corners[v];
    return square;
  }

  static std::vector<Square> pieces(const Square &s, bool is_cut)
  {
    return is_cut ? std::vector<Square>{{s[0], s[1], s[3], -1}, {s[0], s[2], s[3], -1}}
                  : std::vector<Square>{s};
  }

  Cuts wish(Filling filling)
  {
    constexpr std::array<Cuts, 6> patterns{{{true, true, true, true, true, true},
                                            {},
                                            {false, false, false, false, true, true},
                                            {},
                                            {false, false, false, false, true, true},
                                            {false, true, false, true, false, true}}};
    return patterns.at(filling == Filling::mixed ? random() % 6 : static_cast<int>(filling));
  }

  Cuts settle_sides(const Corners &corners, Cuts cuts)
  {
    for (int side = 0; side < 6; ++side)
      cuts[side] = settled.try_emplace(side_of(corners, side), cuts[side]).first->second;
    return cuts;
  }

  void add_prisms(const Square &low, const Square &high)
  {
    for (const int v : {1, 2})
      add(CellType::prism, std::array{low[0], low[v], low[3], high[0], high[v], high[3]});
  }

  /// Joins the sides to the highest corner if all sides there are cut, and else to the centre.
  void add_cones(const Corners &corners, const Cuts &cuts)
  {
    const bool to_corner = cuts[1] && cuts[3] && cuts[5];
    const int apex = to_corner ? corners[7] : static_cast<int>(mesh->nodes.size());
    if (!to_corner)
      mesh->nodes.push_back(0.5 * (mesh->nodes[corners[0]] + mesh->nodes[corners[7]]));
    for (int side = 0; side < 6; side += to_corner ? 2 : 1)
      for (const Square &base : pieces(side_of(corners, side), cuts[side]))
        if (cuts[side])
          add(CellType::tetrahedron, std::array{base[0], base[1], base[2], apex});
        else
          add(CellType::pyramid, std::array{base[0], base[1], base[2], base[3], apex});
  }

  void add(CellType type, std::span<const int> vertices)
  {
    std::vector<int> turned = symmetries_of(type)[random() % symmetries_of(type).size()];
    for (int &vertex : turned)
      vertex = vertices[vertex];
    mesh->add_cell(type, turned);
  }

  SerialMesh *mesh;
  std::mt19937 random{7};
  std::map<Square, bool> settled;
};

/// n^3 voxels with shuffled node numbers, each cell turned or mirrored at random, and all nodes
/// moved by up to `skew` widths of a voxel. The side x = 0 is the surface "left".
inline SerialMesh scrambled_cube(Filling filling, int n, double skew = 0)
{
  std::mt19937 random(n);
  const int m = n + 1;
  std::vector<int> numbers(m * m * m);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::shuffle(numbers, random);

  SerialMesh cube;
  cube.kinds = filling == Filling::mixed ? CellKinds(all_cell_types, 1)
                                         : CellKinds(all_cell_types.at(static_cast<int>(filling)));
  cube.surfaces = {{5, "left"}};
  cube.nodes.resize(numbers.size());
  std::vector<VoxelFiller::Corners> voxels;
  for (int node = 0; node < std::ssize(numbers); ++node) {
    const int i = node % m, j = node / m % m, k = node / (m * m);
    cube.nodes[numbers[node]] = {1.0 * i / n, 1.0 * j / n, 1.0 * k / n};
    if (std::max({i, j, k}) == n)
      continue;
    VoxelFiller::Corners &corners = voxels.emplace_back();
    for (int v = 0; v < 8; ++v)
      corners[v] = numbers[node + (v & 1) + m * (v >> 1 & 1) + m * m * (v >> 2)];
  }
  if (filling == Filling::mixed)
    std::ranges::shuffle(voxels, random);
  VoxelFiller filler(cube);
  for (const VoxelFiller::Corners &corners : voxels)
    filler.fill(corners, filling);

  std::uniform_real_distribution<double> shift(-skew / n, skew / n);
  for (Point &node : cube.nodes)
    node += Vector3{shift(random), shift(random), shift(random)};
  return cube;
}

/// The same cells with a geometry of a higher degree.
inline SerialMesh with_degree(const SerialMesh &straight, int degree)
{
  SerialMesh raised = straight;
  static_cast<Cells &>(raised) = {};
  raised.kinds = CellKinds(straight.kinds.types(), degree);
  raised.nodes = straight.nodes;
  using Weights = std::map<int, long>; // by vertex, in thousandths, on which all cells agree
  std::map<Weights, int> known;
  for (int node = 0; node < std::ssize(straight.nodes); ++node)
    known[{{node, 1000}}] = node;
  for (int cell = 0; cell < straight.n_cells(); ++cell) {
    const CellType type = straight.cell_types[cell];
    std::vector<int> nodes;
    for (const Point &place : reference_nodes(type, degree)) {
      Weights key;
      Point point{};
      for (int v = 0; const double weight : shape_values(type, 1, place)) {
        const int vertex = straight.nodes_of(cell)[v++];
        point += weight * straight.nodes[vertex];
        if (weight > 1e-3)
          key[vertex] = std::lround(1000 * weight + 0.01);
      }
      const auto [entry, is_new] = known.try_emplace(key, raised.nodes.size());
      if (is_new)
        raised.nodes.push_back(point);
      nodes.push_back(entry->second);
    }
    raised.add_cell(type, nodes);
  }
  return raised;
}

} // namespace curlew::mesh
