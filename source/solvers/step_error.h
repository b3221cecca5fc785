#pragma once

#include <curlew/solvers/step_control.h>
#include <curlew/solvers/time_equation.h>
#include <curlew/solvers/time_state.h>

#include <optional>

namespace curlew::solvers {

/// How a step has changed the solution, and the error that this shows.
struct StepError {
  Trend trend;

  /// Relative to the largest values so far. It is empty for fixed steps, and where the steps before
  /// tell nothing: at the start and at a jump.
  std::optional<double> error = {};
};

/// For a step from `state` that has led to `solution`. `prediction` is what
/// TimeEquation::begin_step() returned. A solution that `has_companion` may change while all its
/// drives rest. Collective.
StepError estimate_error(TimeEquation &equation, const Drives &drives, const TimeState &state,
                         const StepControl::Step &step, const fem::Field &solution,
                         const fem::Field &prediction, bool is_adaptive, bool has_companion);

} // namespace curlew::solvers
