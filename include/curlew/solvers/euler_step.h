#pragma once

#include <curlew/fem/boundary_values.h>
#include <curlew/input/expression.h>

#include <span>
#include <vector>

namespace curlew::solvers {

/// A time step as an equation sees it, at any order: a step of backward Euler from a combination of
/// earlier states. The rate of any quantity y at the end of the step is
///
///     dy/dt = (y(end_time) - sum of level.weight y(level.time)) / size.
///
/// Where y is linear in the solution, the sum is y(start). Times are in seconds.
struct EulerStep {
  /// An earlier solution, and its weight in the combination.
  struct Level {
    const fem::Field *solution = nullptr;
    double time = 0;
    double weight = 1;
    std::span<const double> lumped = {}; ///< the state of a LumpedSystem, if there is one
  };

  const fem::Field &start; ///< the combination of the levels' solutions
  double end_time = 0;
  double size = 0; ///< at order 2, this is shorter than the time that the step covers

  /// The latest comes first. The weights add up to one.
  std::vector<Level> levels = {{&start}};

  bool integrates_drives = false; ///< see drive()

  /// The value to use for a drive that the equation integrates, such as a voltage. It is the step's
  /// own rate of the drive's integral. A flux then follows that integral exactly, whereas the
  /// values at the ends of uneven steps have a false mean, which adds up from period to period.
  /// Unless the step `integrates_drives`, it is the value at the end.
  ///
  /// Throws InputError, on this rank only, where the formula is not finite.
  double drive(const input::Expression &formula, const Point &point = {}) const;

  /// The same for three formulas. They and the step must outlive the function.
  fem::VectorFunction drive(const input::VectorExpression &formulas) const;
};

/// The backward differentiation formula of order 2 (BDF2), in the terms of an EulerStep.
struct SecondOrderFormula {
  /// The formula for a step of `length` seconds that follows one of `last_length`.
  SecondOrderFormula(double length, double last_length);

  double size;
  double earlier_weight; ///< the weight of the solution before the last one; it is negative
};

} // namespace curlew::solvers
