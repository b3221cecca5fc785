#pragma once

#include <curlew/linalg/vector3.h>

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace curlew::mesh {

enum class CellType : std::uint8_t { tetrahedron, hexahedron, prism, pyramid };

inline constexpr std::array all_cell_types{CellType::tetrahedron, CellType::hexahedron,
                                           CellType::prism, CellType::pyramid};

template <typename T>
struct ByCellType {
  std::array<T, all_cell_types.size()> entries{};

  constexpr T &operator[](CellType type) { return entries[static_cast<int>(type)]; }
  constexpr const T &operator[](CellType type) const { return entries[static_cast<int>(type)]; }
  bool operator==(const ByCellType &) const = default;
};

inline constexpr int max_geometry_degree = 3;

/// The entities of a cell in Basix's order. All vertices are corners of the unit cube, with x
/// running fastest; the pyramid's apex stands above the origin.
struct ReferenceCell {
  std::string_view name, plural;
  int n_vertices = 0;
  std::span<const Point> vertices;
  std::span<const std::array<int, 2>> edges;
  std::span<const std::array<int, 4>> faces;    ///< a triangle's fourth entry is -1
  std::span<const std::array<int, 4>> cycles;   ///< the same, anticlockwise as seen from outside
  int vertex_on_z = 0;                          ///< the vertex at (0, 0, 1); 1 and 2 lie on x and y
  std::array<int, max_geometry_degree> nodes{}; ///< their number, by the degree less one

  constexpr int n_edges() const { return static_cast<int>(edges.size()); }
  constexpr int n_faces() const { return static_cast<int>(faces.size()); }
  constexpr int n_corners(int face) const { return faces[face][3] < 0 ? 3 : 4; }
  constexpr std::span<const int> corners(int face) const
  {
    return std::span(faces[face]).first(n_corners(face));
  }

  /// The number of nodes that reference_nodes() gives.
  constexpr int n_nodes(int degree) const { return nodes[degree - 1]; }
};

extern const ByCellType<ReferenceCell> reference_cells;

inline const ReferenceCell &reference_cell(CellType type)
{
  return reference_cells[type];
}

/// A set of one cell's vertices, edges and faces.
struct EntitySet {
  std::uint32_t bits = 0;

  /// A vertex (dimension 0), an edge or a face alone.
  static EntitySet of(int dimension, int index)
  {
    constexpr int first_edge = 8, first_face = first_edge + 12; // as a hexahedron needs them
    return {1U << (index + (dimension == 0 ? 0 : dimension == 1 ? first_edge : first_face))};
  }

  bool empty() const { return bits == 0; }
  bool meets(EntitySet other) const { return (bits & other.bits) != 0; }
  bool has_vertex(int vertex) const { return meets(of(0, vertex)); }
  bool has_edge(int edge) const { return meets(of(1, edge)); }
  bool has_face(int face) const { return meets(of(2, face)); }

  void add_vertex(int vertex) { *this |= of(0, vertex); }
  void add_edge(int edge) { *this |= of(1, edge); }
  void add_face(int face) { *this |= of(2, face); }
  void operator|=(EntitySet other) { bits |= other.bits; }
  void remove(EntitySet other) { bits &= ~other.bits; }

  auto operator<=>(const EntitySet &) const = default;
};

/// An entry for each cell.
using EntitySets = std::vector<EntitySet>;

/// All vertices, edges and faces of a cell.
EntitySet all_entities(CellType type);

} // namespace curlew::mesh
