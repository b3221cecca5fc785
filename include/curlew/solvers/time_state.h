#pragma once

#include <curlew/solvers/checkpoint.h>
#include <curlew/solvers/newton.h>

#include <optional>

namespace curlew::solvers {

/// All that the next time step depends on. Times are in seconds.
struct TimeState {
  fem::Field solution;
  fem::Field rate; ///< of the induced part, over the last step; zero unless steps are adaptive
  std::optional<fem::Field> induced_at_start = {}; ///< empty if the run started from zero

  double time = 0;
  double last_step = 0;    ///< zero at the start
  double next_step = 0;    ///< as proposed; zero at the start
  double rate_span = 0;    ///< the last step, unless a jump has made its rate meaningless
  double peak_induced = 0; ///< the largest norm of what has been induced so far
  double drive_level = 0;  ///< the largest Drives::change() so far
  GlobalIndex steps = 0, rejected_steps = 0;
  NewtonEffort effort{};
  bool is_potential = false; ///< see TimeEquation
};

NamedState to_named(const TimeState &state);

/// Empty if a name is missing.
std::optional<TimeState> from_named(NamedState named);

} // namespace curlew::solvers
