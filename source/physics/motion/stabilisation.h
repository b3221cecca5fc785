#pragma once

#include "options.h"

#include <curlew/bddc/interface.h>
#include <curlew/fem/cell_values.h>
#include <curlew/linalg/matrix.h>
#include <curlew/materials/media.h>

#include <functional>

namespace curlew::physics::motion {

/// Evaluates B at the points of a cell of the edge space. The result is valid until the next call.
using FluxDensity = std::function<std::span<const Vector3>(const fem::CellValues &)>;

/// Damps the wiggles that v x B leaves where the cell Peclet number exceeds 1, by the term
///
///     (tau sigma kappa(v x B), kappa(v x curl w)).
///
/// The *fluctuation* kappa(E) is what E has beside a nearby field of the edge space: the mean, at
/// each unknown, of its projections in the cells. It vanishes with the jumps of E x n. So the term
/// leaves a field alone that the cells resolve, which plain upwinding would smear.
class Stabilisation {
public:
  /// The cells are ascending, and turn together. The references must outlive this. Collective.
  Stabilisation(const fem::Space &space, const materials::Media &media, Spin spin,
                std::vector<int> cells);

  /// The greatest mu sigma |v| h / (2 order), for the length h of a cell along its path.
  double peclet_number() const { return peclet; }
  bool acts() const { return peclet > 1; }

  /// Takes factor times the term from an additive load. Collective.
  void subtract(double factor, const FluxDensity &B, bddc::SubdomainVectors &load);

  /// Adds what stands for the term in a preconditioner: a multiple of (tau sigma E, v x curl w),
  /// for the whole electric field E that drives the current. Does nothing in a cell that is not one
  /// of these.
  ///
  /// With v x B for E it would also stiffen the fields that the rotation leaves alone, whose v x B
  /// is a gradient. They would then cost iterations that grow with the speed.
  void integrate_likeness(const fem::CellValues &cell_values, std::span<const Vector3> E,
                          std::span<double> integrals) const;

  /// A cell's part of the term itself, or no rows if the cell is not one of these. It has three
  /// blocks of unknowns: A, the field s that is near to v x B, and the field r that the last pass
  /// of subtract() returns. The second and the third row of blocks define s and r.
  linalg::Matrix cell_matrix(const fem::CellValues &cell_values);

private:
  struct Cell {
    int index = 0;
    std::vector<double> damping;      ///< tau sigma at the points
    std::vector<double> weights = {}; ///< in the means: the diagonal of the mass matrix
    std::vector<double> inverse_mass = {};
  };

  const Cell *find(int index) const; ///< null if it is not one of these
  void prepare_projections();
  void visit_cells(const std::function<void(const Cell &)> &visit);
  void solve_mass(const Cell &cell, std::vector<double> &x);

  /// The sums over the cells at each unknown, divided by those of the weights.
  fem::Field mean_of(bddc::SubdomainVectors sums) const;

  const fem::Space &space;
  Spin spin;
  fem::CellValues values;
  double peclet = 0;
  std::vector<Cell> cells; ///< empty if the term is zero everywhere
  std::optional<bddc::Interface> interface;
  bddc::SubdomainVectors total_weights;
  std::vector<double> right_side;
};

} // namespace curlew::physics::motion
