#pragma once

#include <curlew/mesh/reference_cell.h>

#include <array>
#include <span>
#include <vector>

namespace curlew::mesh {

/// What a mesh of triangles and quadrilaterals stands for; see section.h.
enum class Section : std::uint8_t { none, planar, axisymmetric };

/// The types of cell in a whole mesh.
struct CellKinds {
  CellKinds() = default;
  CellKinds(std::span<const CellType> types, int degree, Section its_section = Section::none);
  explicit CellKinds(CellType type, int degree = 1) : CellKinds({&type, 1}, degree) {}

  std::vector<CellType> types() const;
  bool is_only(CellType type) const { return n_types == 1 && has[type]; }

  bool is_section() const { return section != Section::none; }
  int dimension() const { return is_section() ? 2 : 3; }

  /// The axis of the reference cell that crosses a Film.
  int thin_axis() const { return is_section() ? 0 : 2; }

  Section section = Section::none;
  ByCellType<bool> has;
  int n_types = 0;
  int geometry_degree = 1;

  /// The greatest numbers that any of these types has. Arrays give each cell that many entries.
  int n_nodes = 0, n_vertices = 0, n_edges = 0, n_faces = 0;
};

/// Describes a hexahedron that lies against a coarser one. Its vertices, edges and faces that lie
/// within that one's have no unknowns of their own, and stand for those of its parent with the same
/// index.
struct Hanging {
  int corner = 0; ///< the vertex that it shares with its parent

  /// The vertices, edges and faces that hang.
  EntitySet entities;

  /// For each vertex that hangs, the node at the parent's vertex with the same index. For the
  /// others, the cell's own node.
  std::array<int, 8> carriers{};

  /// Takes the values of a trilinear function at the carriers, and returns those at the cell's own
  /// vertices.
  std::array<double, 8> at_vertices(const std::array<double, 8> &carried) const;
};

/// Describes a cell that has no thickness in the mesh; see films.h. Its thin axis leads from the
/// cell that its stack stands on to the surface on which all its nodes lie.
struct Film {
  double thickness = 0;
  double depth = 0; ///< how far from that surface it would begin, if it were meshed
  int sense = 1;    ///< -1 if the normal of its sheet runs against the thin axis

  /// The normal of the wall that each side continues. It is zero for the other faces.
  std::array<Vector3, 6> wall_normals{};

  /// Several vertices of a stack lie at one point, and these labels tell them apart. Periodic
  /// images have the same label.
  std::array<std::uint32_t, 8> labels{};
};

/// Cells, and the nodes that they are made of.
struct Cells {
  CellKinds kinds;
  std::vector<Point> nodes;
  std::vector<CellType> cell_types;

  /// Each cell has kinds.n_nodes entries, in the order of reference_nodes(). A cell with fewer
  /// nodes fills the rest with its first.
  std::vector<int> cell_nodes;

  std::vector<Hanging> hanging_cells;

  /// Each cell's index in hanging_cells, or -1. It is empty if no cell hangs.
  std::vector<int> hanging_places;

  std::vector<Film> films;

  /// Each cell's index in `films`, or -1. It is empty if no cell is a film.
  std::vector<int> film_places;

  /// `kinds` must have the type.
  void add_cell(CellType type, std::span<const int> its_nodes);

  int n_cells() const { return static_cast<int>(cell_types.size()); }
  int geometry_degree() const { return kinds.geometry_degree; }
  const ReferenceCell &reference(int cell) const { return reference_cell(cell_types[cell]); }

  /// Indices into `nodes`; the vertices come first.
  std::span<const int> nodes_of(int cell) const
  {
    return first_nodes(cell, reference(cell).n_nodes(kinds.geometry_degree));
  }
  std::span<const int> vertices_of(int cell) const
  {
    return first_nodes(cell, reference(cell).n_vertices);
  }

  /// Null for a cell that has no hanging entity.
  const Hanging *hanging(int cell) const
  {
    return hanging_places.empty() || hanging_places[cell] < 0
               ? nullptr
               : &hanging_cells[hanging_places[cell]];
  }

  /// Null for a cell that is no film.
  const Film *film(int cell) const
  {
    return film_places.empty() || film_places[cell] < 0 ? nullptr : &films[film_places[cell]];
  }

  /// The vertices whose values a continuous function takes in the cell.
  std::span<const int> carriers_of(int cell) const
  {
    const Hanging *hangs = hanging(cell);
    return hangs != nullptr ? std::span<const int>(hangs->carriers) : vertices_of(cell);
  }

  /// The vertices among which the corners of one entity are found: the parent's if it hangs.
  std::span<const int> vertices_for(int cell, EntitySet entity) const
  {
    const Hanging *hangs = hanging(cell);
    return hangs != nullptr && hangs->entities.meets(entity) ? std::span<const int>(hangs->carriers)
                                                             : vertices_of(cell);
  }

  /// The mean of the cell's vertices.
  Point centre(int cell) const;

private:
  std::span<const int> first_nodes(std::size_t cell, std::size_t count) const
  {
    return {cell_nodes.data() + cell * kinds.n_nodes, count};
  }
};

} // namespace curlew::mesh
