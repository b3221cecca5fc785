#pragma once

#include <curlew/solvers/step_control.h>
#include <curlew/solvers/time_equation.h>
#include <curlew/solvers/time_state.h>

#include <optional>

namespace curlew::solvers {

/// The divided differences after a step from `state` that has led to `solution`. `prediction` is
/// what TimeEquation::begin_step() returned. Collective.
Trend trend_after(const TimeEquation &equation, const TimeState &state,
                  const StepControl::Step &step, const fem::Field &solution,
                  const fem::Field &prediction);

/// The error of that step, relative to the largest values so far, which it brings up to date in the
/// step's `trend`. It is empty where the steps before tell nothing: at the start and at a jump. A
/// solution that `has_companion` may change while all its drives rest. Collective.
std::optional<double> estimate_error(TimeEquation &equation, const Drives &drives,
                                     const TimeState &state, const StepControl::Step &step,
                                     const fem::Field &solution, Trend &trend, bool has_companion);

} // namespace curlew::solvers
