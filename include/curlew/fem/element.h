#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/mesh/numbering.h>

#include <functional>
#include <span>
#include <vector>

namespace curlew::fem {

/// Functions on the reference cell. Component c of function i at point q is entry
/// i + n_functions * (c + 3 q) of both arrays.
struct Tabulation {
  Tabulation(int functions, int points)
      : n_functions(functions), values(std::size_t{3} * functions * points), curls(values.size())
  {
  }

  int n_functions;
  std::vector<double> values, curls;

  Vector value(int function, int point) const { return entry(values, function, point); }
  Vector curl(int function, int point) const { return entry(curls, function, point); }

private:
  Vector entry(const std::vector<double> &table, int function, int point) const
  {
    const double *first = &table[function + 3 * n_functions * point];
    return {first[0], first[n_functions], first[2 * n_functions]};
  }
};

/// Where the functions of an element come from.
enum class Library { deal_ii, basix };

/// Function `index`, times `sign`.
struct SignedIndex {
  int index = 0;
  int sign = 1;
};

/// Nedelec's element of the first kind, with the hierarchical edge functions that bddc::Edge asks
/// for. The functions of the edges come first, then those of the faces, then the interior ones; the
/// entities are in the order of mesh::ReferenceCell.
class Element {
public:
  static constexpr int max_order = 4;

  /// Throws InputError for an order outside 1 to max_order, and for deal.II on tetrahedra.
  Element(mesh::CellType type, int order, Library library);

  mesh::CellType cell_type() const { return type; }
  int order() const { return dofs.edge; }
  Library library() const { return origin; }
  const mesh::DofsPerEntity &dofs_per_entity() const { return dofs; }

  int first_on_edge(int edge) const { return edge * dofs.edge; }
  int first_on_face(int face) const { return n_edge_functions + face * dofs.face; }
  int first_interior() const { return n_functions - dofs.cell; }
  int size() const { return n_functions; }

  Tabulation tabulate(std::span<const Vector> points) const;

  /// Two hexahedra agree on a face's functions if both look at it from the corner with the lowest
  /// id, first towards its lower neighbour. Given the ids of the face's vertices, tells for each of
  /// the face's functions which of the agreed ones it is.
  std::span<const SignedIndex> orient_face(int face, const std::array<GlobalIndex, 4> &ids) const;

private:
  void scale_face(int face);

  mesh::CellType type;
  Library origin;
  std::function<Tabulation(std::span<const Vector>)> tabulate_library;
  mesh::DofsPerEntity dofs;
  int n_edge_functions = 0, n_functions = 0;

  std::vector<double> edge_expansion; ///< a column of the library's coefficients an edge function
  std::vector<double> scales;         ///< of the library's other functions
  std::vector<SignedIndex> face_orientations; ///< by face, symmetry and function
};

} // namespace curlew::fem
