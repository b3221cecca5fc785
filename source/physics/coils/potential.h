#pragma once

#include "density.h"

#include <curlew/mesh/cohomology.h>

#include <span>
#include <vector>

namespace curlew::physics::coils {

/// A function of the Lagrange element in each of some cells. It may jump between them, as the
/// potential along a closed loop does.
class Potential {
public:
  /// Starts as zero in these cells, which are ascending. The mesh must outlive it.
  Potential(const fem::Space &lagrange, std::vector<int> cells);

  const std::vector<int> &cells() const { return members; }

  /// The values at the nodes of the element.
  std::span<double> nodal_values(int cell) { return {&coefficients[offset(cell)], size(cell)}; }
  std::span<const double> nodal_values(int cell) const
  {
    return {&coefficients[offset(cell)], size(cell)};
  }

  /// The rise of the potential from the base of a section's cell to its top. It is stored apart,
  /// since the functions of the element are constant that way.
  double &rise(int cell) { return rises[offset(cell) / width]; }
  double rise(int cell) const { return rises[offset(cell) / width]; }
  bool may_rise() const { return grid->kinds.is_section(); }

  /// Sets the gradient at the points of one of its cells, for the values of any Lagrange space of
  /// its order.
  void gradients(const fem::CellValues &values, std::span<Vector3> field) const;

private:
  std::size_t offset(int cell) const;
  std::size_t size(int cell) const { return sizes[grid->cell_types[cell]]; }

  std::vector<int> members;
  const mesh::Mesh *grid;
  mesh::ByCellType<std::size_t> sizes;
  std::size_t width; ///< the largest of those
  std::vector<double> coefficients, rises;
};

/// sum += factor term. The sum must have all cells of the term.
void add(Potential &sum, double factor, const Potential &term);

/// The potential of a cut, in those of its cells that the Lagrange space has.
Potential potential_of(const fem::Space &lagrange, const mesh::Cut &cut);

/// The interpolant of lowest order: linear between the values at the vertices.
Potential linear_part(const fem::Space &lagrange, Potential potential);

/// The gradient within each cell.
Flow gradient(Potential potential);

} // namespace curlew::physics::coils
