#include <curlew/mesh/reference_cell.h>

namespace curlew::mesh {
namespace {

template <std::size_t n>
using Edges = std::array<std::array<int, 2>, n>;
template <std::size_t n>
using Faces = std::array<std::array<int, 4>, n>;

// clang-format off
constexpr std::array<Point, 4> tetrahedron_vertices{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
constexpr Edges<6> tetrahedron_edges{{{2, 3}, {1, 3}, {1, 2}, {0, 3}, {0, 2}, {0, 1}}};
constexpr Faces<4> tetrahedron_faces{{{1, 2, 3, -1}, {0, 2, 3, -1}, {0, 1, 3, -1}, {0, 1, 2, -1}}};
constexpr Faces<4> tetrahedron_cycles{{{1, 2, 3, -1}, {0, 3, 2, -1}, {0, 1, 3, -1}, {0, 2, 1, -1}}};

constexpr std::array<Point, 8> hexahedron_vertices{
    {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}}};
constexpr Edges<12> hexahedron_edges{
    {{0, 1}, {0, 2}, {0, 4}, {1, 3}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 6}, {5, 7}, {6, 7}}};
constexpr Faces<6> hexahedron_faces{
    {{0, 1, 2, 3}, {0, 1, 4, 5}, {0, 2, 4, 6}, {1, 3, 5, 7}, {2, 3, 6, 7}, {4, 5, 6, 7}}};
constexpr Faces<6> hexahedron_cycles{
    {{0, 2, 3, 1}, {0, 1, 5, 4}, {0, 4, 6, 2}, {1, 3, 7, 5}, {2, 6, 7, 3}, {4, 5, 7, 6}}};

constexpr std::array<Point, 6> prism_vertices{
    {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}};
constexpr Edges<9> prism_edges{
    {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}}};
constexpr Faces<5> prism_faces{
    {{0, 1, 2, -1}, {0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 4, 5}, {3, 4, 5, -1}}};
constexpr Faces<5> prism_cycles{
    {{0, 2, 1, -1}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}, {3, 4, 5, -1}}};

constexpr std::array<Point, 5> pyramid_vertices{
    {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}}};
constexpr Edges<8> pyramid_edges{{{0, 1}, {0, 2}, {0, 4}, {1, 3}, {1, 4}, {2, 3}, {2, 4}, {3, 4}}};
constexpr Faces<5> pyramid_faces{
    {{0, 1, 2, 3}, {0, 1, 4, -1}, {0, 2, 4, -1}, {1, 3, 4, -1}, {2, 3, 4, -1}}};
constexpr Faces<5> pyramid_cycles{
    {{0, 2, 3, 1}, {0, 1, 4, -1}, {0, 4, 2, -1}, {1, 3, 4, -1}, {2, 4, 3, -1}}};
// clang-format on

} // namespace

constinit const ByCellType<ReferenceCell> reference_cells{{{
    {"tetrahedron", "tetrahedra", 4, tetrahedron_vertices, tetrahedron_edges, tetrahedron_faces,
     tetrahedron_cycles, 3, std::array{4, 10, 20}},
    {"hexahedron", "hexahedra", 8, hexahedron_vertices, hexahedron_edges, hexahedron_faces,
     hexahedron_cycles, 4, std::array{8, 27, 64}},
    {"prism", "prisms", 6, prism_vertices, prism_edges, prism_faces, prism_cycles, 3,
     std::array{6, 18, 40}},
    {"pyramid", "pyramids", 5, pyramid_vertices, pyramid_edges, pyramid_faces, pyramid_cycles, 4,
     std::array{5, 14, 30}},
}}};

EntitySet all_entities(CellType type)
{
  const ReferenceCell &cell = reference_cell(type);
  const auto first = [](int dimension, int count) {
    return EntitySet::of(dimension, count).bits - EntitySet::of(dimension, 0).bits;
  };
  return {first(0, cell.n_vertices) | first(1, cell.n_edges()) | first(2, cell.n_faces())};
}

} // namespace curlew::mesh
