#pragma once

#include <curlew/deal_ii/forest.h>
#include <curlew/linalg/matrix.h>

namespace curlew::deal_ii {

/// A coefficient of a function that is smaller than this is the round-off of zero.
constexpr double negligible_coefficient = 1e-9;

/// A product of polynomials in x, y and z, by their numbers: 0 is 1 - x, 1 is x, and from 2 on they
/// are bubbles, of which the first has the mean -1 and the others the mean 0.
using Potential = std::array<int, 3>;

/// The hat function of a vertex, and the k-th bubble of a line, from k = 1.
Potential vertex_potential(int vertex);
Potential line_potential(int line, int k);

/// The two vertices of a line, along the cell's axis.
std::array<int, 2> vertices_of_line(int line);

/// A vertex, a line, a face or the inside of the cube. Along each axis it lies at 0 or at 1, or
/// else spans the axis, for which it has a 2.
using Entity = std::array<int, 3>;

/// The entity to which a potential belongs.
Entity entity_of(const Potential &potential);

/// The hierarchical potentials of an order on the unit cube, whose gradients FE_Nedelec contains.
class Potentials {
public:
  /// Throws InputError if the element is not as deal.II has had it so far.
  explicit Potentials(const Forest &forest);

  int order() const { return degree; }
  int n_functions() const { return gradients.rows(); }

  /// The entity to which a function of FE_Nedelec belongs.
  Entity entity_of_function(int function) const;

  /// Adds a multiple of a potential's gradient to coefficients of FE_Nedelec.
  void add_gradient(double factor, const Potential &potential,
                    std::span<double> coefficients) const;

  /// The same for a potential of the parent, as a sum of those of the child at this corner. Only
  /// the terms on the entities that `takes` are added.
  void add_inherited_gradient(const Potential &potential, int corner,
                              const std::function<bool(const Entity &)> &takes,
                              std::span<double> coefficients) const;

private:
  int degree;
  linalg::Matrix gradients;             ///< a column for each potential, with x running fastest
  std::array<linalg::Matrix, 2> halves; ///< row m has polynomial m on that half of the interval
};

} // namespace curlew::deal_ii
