#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/mesh/numbering.h>

#include <cassert>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace curlew::fem {

/// Functions on the reference cell. Component c of function i at point q is entry
/// i + n_functions * (c + 3 q) of an array of vectors, and entry i + n_functions * q of `scalars`.
struct Tabulation {
  Tabulation() = default;

  /// Makes room for the functions of an edge element.
  Tabulation(int functions, int points)
      : n_functions(functions), values(std::size_t{3} * functions * points), curls(values.size())
  {
  }

  int n_functions = 0;
  std::vector<double> values, curls;      ///< of an edge element
  std::vector<double> scalars, gradients; ///< of a Lagrange element

  Vector3 value(int function, int point) const { return entry(values, function, point); }
  Vector3 curl(int function, int point) const { return entry(curls, function, point); }
  double scalar(int function, int point) const { return scalars[function + n_functions * point]; }
  Vector3 gradient(int function, int point) const { return entry(gradients, function, point); }

private:
  Vector3 entry(const std::vector<double> &table, int function, int point) const
  {
    assert(!table.empty() && "the element is of the other family");
    const double *first = &table[function + 3 * n_functions * point];
    return {first[0], first[n_functions], first[2 * n_functions]};
  }
};

using Tabulator = std::function<Tabulation(std::span<const Vector3> points)>;

/// Edge elements are tangentially continuous and have a curl; Lagrange's are scalar and continuous,
/// and have a gradient.
enum class Family { edge, lagrange };

/// Where the functions of an edge element come from.
enum class Library { deal_ii, basix };

/// The functions of a section do not depend on z. An edge element there has either the components
/// in the plane, or the one across it. The second kind has a Lagrange function for that component.
enum class Components { all, in_plane, across };

/// Function `index`, times `sign`.
struct SignedIndex {
  int index = 0;
  int sign = 1;
};

/// The elements of a space, whatever the cells.
struct Basis {
  Family family = Family::edge;
  int order = 1;
  Library library = Library::basix; ///< of an edge element on tetrahedra and hexahedra
  bool is_even = false; ///< its functions keep their sign across antiperiodic sides, as T does

  Components components = Components::all;

  /// Nedelec's element of the first kind, with the hierarchical edge functions that bddc::Edge asks
  /// for.
  static Basis nedelec(int order, Library library = Library::basix)
  {
    return {Family::edge, order, library};
  }

  /// The element whose gradients lie in Nedelec's of the same order. Its coefficients are the
  /// values at Element::nodes().
  static Basis lagrange(int order) { return {Family::lagrange, order}; }

  /// The same basis, fitted to cells of these kinds. In a section it lies in the plane, unless
  /// `components` says that it lies across.
  Basis fitted_to(const mesh::CellKinds &kinds) const;

  /// The basis whose components are those of this one's curls. The two differ only in a section.
  Basis dual() const;

  mesh::DofsPerEntity dofs() const;

  auto operator<=>(const Basis &) const = default;
};

/// All that an element must know of a cell.
struct Shape {
  mesh::CellType type = mesh::CellType::tetrahedron;

  /// The face_symmetry() of each triangle. Turning one does more to its edge functions than permute
  /// them, so these are made for the way in which the cell sees it.
  std::array<std::uint8_t, 5> twists{};

  // As in mesh::Hanging. The functions of such an entity have the traces of the parent's.
  int corner = 0;
  mesh::EntitySet hanging{};

  auto operator<=>(const Shape &) const = default;
};

/// A basis on the reference cell. The functions of the vertices come first, then those of the
/// edges, the faces and the interior; the entities are in the order of mesh::ReferenceCell.
class Element {
public:
  static constexpr int max_order = 4; ///< of an edge element

  /// Each element is made once, and lasts to the end of the program. Throws InputError for an order
  /// that is not supported, and for deal.II on other cells than hexahedra.
  static const Element &of(Basis basis, Shape shape);

  const Basis &basis() const { return kind; }
  const Shape &shape() const { return form; }
  Family family() const { return kind.family; }
  int order() const { return kind.order; }
  mesh::CellType cell_type() const { return form.type; }
  const mesh::DofsPerEntity &dofs_per_entity() const { return dofs; }

  // The first function of each entity. The entity after the last gives the end of the functions of
  // its kind. In a section, most entities have no functions.
  int first_on_vertex(int vertex) const
  {
    return vertex < starts_of_edges[0] ? vertex : starts_of_edges[0];
  }
  int first_on_edge(int edge) const { return starts_of_edges[edge]; }
  int n_on_edge(int edge) const { return starts_of_edges[edge + 1] - starts_of_edges[edge]; }
  int first_on_face(int face) const { return starts_of_faces[face]; }
  int first_interior() const { return starts_of_faces.back(); }
  int size() const { return n_functions; }

  /// The vertex, edge or face that a function belongs to; empty for the interior.
  mesh::EntitySet entity_of(int function) const;

  Tabulation tabulate(std::span<const Vector3> points) const { return tabulator(points); }

  /// The equally spaced points of a Lagrange element, one for each function. Those of hanging
  /// entities are the parent's, and may lie outside the cell.
  std::span<const Vector3> nodes() const { return points_of_functions; }

  /// Cells agree on an edge's functions if all run along it towards the higher id. Given the ids of
  /// its ends, tells for each of the edge's functions which of the agreed ones it is.
  std::span<const SignedIndex> orient_edge(GlobalIndex from, GlobalIndex to) const
  {
    return std::span(edge_orientations).subspan(from < to ? 0 : dofs.edge, dofs.edge);
  }

  /// The same for a face that is seen with this face_symmetry().
  std::span<const SignedIndex> orient_face(int face, int symmetry) const
  {
    return face_orientations[face][symmetry];
  }

private:
  Element(const Basis &basis, const Shape &shape);

  void make_nedelec();
  void make_lagrange();
  void make_hanging();
  void make_for_section();

  Basis kind;
  Shape form;
  mesh::DofsPerEntity dofs;
  int n_functions = 0;
  std::vector<int> starts_of_edges, starts_of_faces;
  Tabulator tabulator;
  std::vector<Vector3> points_of_functions;
  std::vector<SignedIndex> edge_orientations; ///< forwards, and then backwards
  std::vector<std::vector<std::vector<SignedIndex>>> face_orientations; ///< by face and symmetry
};

/// In how many ways a cell can see a face: from any corner, towards either neighbour first.
constexpr int n_face_symmetries(int n_corners)
{
  return 2 * n_corners;
}

/// Two cells agree on a face if both look at it from the corner with the lowest id, first towards
/// its lower neighbour. Given the ids of the face's vertices, tells which way that is.
int face_symmetry(std::span<const GlobalIndex> ids);

} // namespace curlew::fem
