#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/fem/cell_frame.h>
#include <curlew/fem/element.h>
#include <curlew/mesh/mesh.h>

#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

namespace curlew::fem {

/// A finite element function. The solver finds `free`; the boundary data give `fixed`.
struct Field {
  bddc::SubdomainVectors free;  ///< assembled
  bddc::SubdomainVectors fixed; ///< the unknowns that are given, likewise

  /// Empty, or a list for each cell of the mesh: what its material remembers of the past. It is
  /// copied and stored with the field, but takes no part in sums.
  std::vector<std::vector<double>> memory{};
};

/// y += factor x, in the fixed unknowns too.
void add(Field &y, double factor, const Field &x);

/// A finite element space, on the whole mesh or on a part of it, its *support*. Cells are numbered
/// as in the mesh. Subdomains are those of the mesh, less the ones without a cell of the support.
///
/// A cell's *coefficients* multiply the functions of its element(), mapped to the cell. They mean
/// the same for any number of ranks and any partition.
class Space {
public:
  /// `fixed` is empty, or tells for each cell of the mesh the entities whose unknowns are given, as
  /// on a Dirichlet boundary. All cells around an entity must agree on it, on all ranks and
  /// periodic sides. The mesh must outlive the space. Collective.
  Space(const mesh::Mesh &mesh, const Basis &basis, std::vector<mesh::EntitySet> fixed);

  /// A space on the cells that `support` marks. Those that touch, if only by a vertex, share the
  /// unknowns there.
  Space(const mesh::Mesh &mesh, const Basis &basis, std::vector<mesh::EntitySet> fixed,
        const std::vector<bool> &support);

  const mesh::Mesh &mesh() const { return *grid; }
  const Basis &basis() const { return kind; }
  int order() const { return kind.order; }

  /// The elements of this rank's cells, and a plain one for each type in the mesh.
  std::span<const Element *const> elements() const { return distinct_elements; }
  int element_index(int cell) const { return cell_elements[cell]; }
  const Element &element(int cell) const { return *distinct_elements[cell_elements[cell]]; }

  /// The most functions that a cell of the whole mesh has.
  int most_functions() const { return widest; }

  MPI_Comm comm() const { return grid->comm; }

  GlobalIndex n_dofs() const { return n_global; } ///< of all ranks, the fixed ones included
  int n_subdomains() const { return static_cast<int>(subdomains.size()); } ///< of this rank

  /// This rank's cells of the support, or one subdomain's, ascending.
  std::span<const int> cells() const { return members; }
  std::span<const int> cells(int subdomain) const;
  bool contains(int cell) const { return cell_places[cell] >= 0; }

  int subdomain_of(int cell) const
  {
    assert(contains(cell));
    return cell_subdomains[cell];
  }

  /// The cell's fixed entities, in the mesh's numbering of them.
  mesh::EntitySet fixed(int cell) const { return constraints[cell]; }

  /// The same for all cells of the mesh.
  const std::vector<mesh::EntitySet> &fixed() const { return constraints; }

  const CellFrame &frame(int cell) const { return frames[cell_frames[cell]]; }

  /// The nodes at the ends of an edge of the frame, which are the parent's if it hangs.
  std::array<int, 2> ends_of_edge(int cell, int edge) const;

  /// The entities whose unknowns a cell sees with the opposite sign, on an antiperiodic side.
  mesh::EntitySet negated(int cell) const
  {
    return negations.empty() ? mesh::EntitySet() : negations[cell];
  }

  /// How the cell sees a face of its frame; see Element::orient_face.
  int face_symmetry(int cell, int face) const;

  /// The degree of quadrature for matrices and loads.
  int quadrature_degree() const;

  /// The place of each of the cell's functions among its subdomain's free unknowns; or, written as
  /// -1 - place, among the fixed ones.
  std::span<const int> cell_dofs(int cell) const { return {&places[offset(cell)], width(cell)}; }

  /// The same for all cells of a subdomain, end to end.
  std::span<const int> subdomain_cell_dofs(int subdomain) const;

  /// Each of the cell's functions is that of its unknown, times this. It is zero for one that
  /// periodic sides force to vanish.
  std::span<const std::int8_t> cell_signs(int cell) const
  {
    return {&signs[offset(cell)], width(cell)};
  }

  /// The global number of each of a subdomain's free unknowns.
  std::span<const GlobalIndex> dofs(int subdomain) const { return subdomains[subdomain].dofs; }

  /// All that the preconditioner asks of a subdomain but its matrices and cells.
  bddc::Subdomain outline(int subdomain) const;

  /// Finds the free unknowns that subdomains share. Collective.
  bddc::Interface make_interface() const;

  bddc::SubdomainVectors zero_vectors() const;
  Field zero_field() const;

  /// Reads a cell's coefficients.
  void gather(const Field &field, int cell, std::span<double> coefficients) const;
  void gather(const Field &field, int cell, std::vector<double> &coefficients) const
  {
    coefficients.resize(width(cell));
    gather(field, cell, std::span(coefficients));
  }

  /// Sets a cell's coefficients. The field is assembled once all cells have agreeing ones.
  void scatter(Field &field, int cell, std::span<const double> coefficients) const;

  /// Adds a cell's integrals against its functions to an additive vector; drops the fixed ones.
  void add(bddc::SubdomainVectors &additive, int cell, std::span<const double> integrals) const;

private:
  class LocalNumbering;

  struct Subdomain {
    int mesh_index = 0;            ///< its place in Mesh::subdomains
    int first = 0, end = 0;        ///< in `members`
    std::vector<GlobalIndex> dofs; ///< the global numbers of the free unknowns
    int n_fixed = 0;
  };

  std::size_t width(int cell) const { return element(cell).size(); }

  std::size_t offset(int cell) const
  {
    assert(contains(cell));
    return starts.empty() ? std::size_t(widest) * cell_places[cell] : starts[cell_places[cell]];
  }

  Shape shape_of(int cell) const;
  void choose_elements();
  void apply_periodic_signs();
  void number(const mesh::Numbering &numbering, const std::vector<bool> &support);
  void number_vertices(int cell, LocalNumbering &local);
  void number_edges(int cell, LocalNumbering &local);
  void number_faces(int cell, LocalNumbering &local);
  void number_interior(int cell, LocalNumbering &local);

  const mesh::Mesh *grid;
  Basis kind;
  std::vector<const Element *> distinct_elements;
  int widest = 0;
  GlobalIndex n_global = 0;
  std::vector<Subdomain> subdomains;
  std::span<const CellFrame> frames;
  std::vector<int> members;
  std::vector<std::size_t> starts; ///< of the members in `places`; empty if all are equally wide

  // An entry for each cell of the mesh.
  std::vector<mesh::EntitySet> constraints;
  std::vector<mesh::EntitySet> negations; ///< may be empty
  std::vector<std::uint8_t> cell_frames, cell_elements;
  std::vector<int> cell_places; ///< in `members`, or -1
  std::vector<int> cell_subdomains;

  // An entry for each function of each member.
  std::vector<int> places;
  std::vector<std::int8_t> signs;
};

} // namespace curlew::fem
