#pragma once

#include <curlew/bddc/subdomain.h>
#include <curlew/fem/element.h>
#include <curlew/mesh/mesh.h>

#include <cstdint>
#include <span>
#include <vector>

namespace curlew::fem {

/// A finite element function. The solver finds `free`; the boundary data give `fixed`.
struct Field {
  bddc::SubdomainVectors free;  ///< assembled
  bddc::SubdomainVectors fixed; ///< the unknowns on the Dirichlet boundary, likewise
};

/// How the reference cell lies on a cell of the mesh. A hexahedron lies as the mesh has it. The
/// vertices of a tetrahedron are sorted by their ids, which gives its neighbours the same view of
/// each edge and face. Throughout this layer, reference coordinates mean this frame.
struct CellFrame {
  std::array<std::uint8_t, 27> nodes{}; ///< the mesh's place of each node of the reference cell
  std::array<std::uint8_t, 12> edges{}; ///< and so on
  std::array<std::uint8_t, 6> faces{};
  bool mirrored = false; ///< whether the frame is left-handed
};

/// The edge element space on this rank's subdomains. Cells are numbered as in the mesh.
///
/// A cell's *coefficients* multiply the functions of element(), mapped to the cell. They mean the
/// same for any number of ranks and any partition.
class Space {
public:
  /// The mesh must outlive the space. Collective.
  Space(const mesh::Mesh &mesh, int order, Library library);

  const mesh::Mesh &mesh() const { return *grid; }
  const Element &element() const { return reference_element; }
  MPI_Comm comm() const { return grid->comm; }

  GlobalIndex n_dofs() const { return n_global; } ///< of all ranks, the fixed ones included
  int n_subdomains() const { return static_cast<int>(parts.size()); } ///< of this rank
  int subdomain_of(int cell) const { return cell_subdomains[cell]; }

  const CellFrame &frame(int cell) const { return frames[cell_frames[cell]]; }

  /// The degree of quadrature for matrices and loads.
  int quadrature_degree() const;

  /// The place of each of the cell's functions among its subdomain's free unknowns; or, written as
  /// -1 - place, among the fixed ones.
  std::span<const int> cell_dofs(int cell) const { return {&places[offset(cell)], width()}; }

  /// The same for all cells of a subdomain, end to end.
  std::span<const int> subdomain_cell_dofs(int subdomain) const;

  /// Each of the cell's functions is that of its unknown, times this.
  std::span<const std::int8_t> cell_signs(int cell) const
  {
    return {&signs[offset(cell)], width()};
  }

  /// The subdomain's id, position, dofs, edges and cell_dofs; it lacks matrices and cells.
  bddc::Subdomain outline(int subdomain) const;

  bddc::SubdomainVectors zero_vectors() const;
  Field zero_field() const;

  /// Reads a cell's coefficients.
  void gather(const Field &field, int cell, std::span<double> coefficients) const;

  /// Sets a cell's coefficients. The field is assembled once all cells have agreeing ones.
  void scatter(Field &field, int cell, std::span<const double> coefficients) const;

  /// Adds a cell's integrals against its functions to an additive vector; drops the fixed ones.
  void add(bddc::SubdomainVectors &additive, int cell, std::span<const double> integrals) const;

private:
  class LocalNumbering;

  struct Part {
    std::vector<GlobalIndex> dofs; ///< the global numbers of the free unknowns
    int n_fixed = 0;
  };

  std::size_t width() const { return reference_element.size(); }
  std::size_t offset(int cell) const { return width() * cell; }
  GlobalIndex vertex_id(int cell, int vertex) const;
  void number_edges(int cell, LocalNumbering &local);
  void number_faces_and_interior(int cell, LocalNumbering &local);
  bddc::Edge describe_edge(int cell, int edge) const;

  const mesh::Mesh *grid;
  Element reference_element;
  GlobalIndex n_global = 0;
  std::vector<Part> parts;
  std::span<const CellFrame> frames;
  std::vector<std::uint8_t> cell_frames;
  std::vector<int> cell_subdomains;
  std::vector<int> places;
  std::vector<std::int8_t> signs;
};

} // namespace curlew::fem
