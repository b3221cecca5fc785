#pragma once

#include "cell_state.h"

namespace curlew::physics::eddy_h {

/// The slope of a step's energy along H + s direction.
class EnergySlope {
public:
  /// `at_start` is R . direction.
  EnergySlope(MPI_Comm communicator, double at_start, double step_size)
      : comm(communicator), first(at_start), step(step_size)
  {
  }

  /// Takes in a cell, with the direction and its curl at the points.
  void add(const fem::CellValues &values, const CellState &state, bool is_superconductor,
           std::span<const Vector3> change, std::span<const Vector3> curl);

  /// (mu direction, direction) / step, with the differential mu. Collective.
  double stored_power() const { return parallel::sum(comm, storage); }

  double operator()(double s) const; ///< collective

private:
  /// Where the slope is weight law(from + s change) . change.
  template <typename Law>
  struct Point {
    Law law;
    double weight = 0;
    Vector3 from{}, change{};
    double at_start = 0; ///< law(from) . change
  };

  MPI_Comm comm;
  double first, step;

  // Of this rank's cells.
  double storage = 0;
  double growth = 0; ///< of the slope with s, by the linear laws
  std::vector<Point<Conduction>> superconducting;
  std::vector<Point<const materials::BHCurve *>> saturating;
};

} // namespace curlew::physics::eddy_h
