#pragma once

#include <curlew/fem/cell_values.h>
#include <curlew/linalg/vector3.h>

#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace curlew::physics::coils {

/// Sets a vector at each point of values.cell(), for the values of any Lagrange space of the
/// problem's order.
using CellField = std::function<void(const fem::CellValues &values, std::span<Vector3> field)>;

/// A current density in some cells, and zero in all others.
struct Flow {
  std::vector<int> cells; ///< this rank's, ascending
  CellField density;
};

/// a + b, in the cells of a.
Flow plus(Flow a, Flow b);

/// A linear combination of flows, in A/m^2. Copies are cheap; the mesh must outlive them.
struct CurrentDensity {
  struct Term {
    double factor = 1;
    std::shared_ptr<const Flow> flow;
  };

  std::shared_ptr<const fem::Space> lagrange; ///< on all cells that may carry a current
  std::vector<Term> terms;
};

/// sum += factor more, for densities of one Sources.
void add(CurrentDensity &sum, double factor, const CurrentDensity &more);

/// A current density at fixed reference points of one cell at a time. Not collective.
class DensityValues {
public:
  DensityValues(CurrentDensity density, fem::Quadratures reference_points);

  /// The density at the points of any cell of the mesh. It is valid until the next call. Throws
  /// InputError, on this rank only, if a formula has no valid value at a point.
  std::span<const Vector3> at(int cell);

  const fem::Quadratures &points() const { return values.quadratures(); }

private:
  CurrentDensity sum;
  fem::CellValues values;
  std::vector<Vector3> total, part;
};

enum class Against { values, curls };

/// The additive load (J, v), or (J, curl v), for the functions v of the edge space. Collective.
bddc::SubdomainVectors load(const fem::Space &edge_space, const CurrentDensity &density,
                            Against against = Against::values);

/// Calls `visit` with the quadrature of each cell of a flow, and the density at its points.
/// Collective, so that a formula may throw on some ranks only.
void for_each_cell(
    const fem::Space &lagrange, const Flow &flow,
    const std::function<void(const fem::CellValues &, std::span<const Vector3>)> &visit);

/// The integral of a . b over the cells that both have. Collective.
double inner_product(const fem::Space &lagrange, const Flow &a, const Flow &b);

/// The same for each of some groups of cells. A cell of group -1 is left out.
std::vector<double> inner_products(const fem::Space &lagrange, const Flow &a, const Flow &b,
                                   std::size_t n_groups,
                                   const std::function<int(int cell)> &group_of);

} // namespace curlew::physics::coils
