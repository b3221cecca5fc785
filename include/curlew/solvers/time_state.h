#pragma once

#include <curlew/solvers/checkpoint.h>
#include <curlew/solvers/newton.h>

#include <optional>

namespace curlew::solvers {

/// How a run takes its steps. A resumed run keeps its scheme.
struct Scheme {
  int order = 1;
  bool integrates_drives = false; ///< see EulerStep::drive()
};

/// How the solution has been changing. The estimate of a step's error and Newton's first guess rest
/// on it.
struct Trend {
  /// One of TimeEquation::free_currents(), with its divided differences.
  struct Current {
    double value = 0, rate = 0, curvature = 0;
    double peak = 0; ///< the largest magnitude so far
  };

  fem::Field rate;                          ///< of the induced part, over the last step
  std::optional<fem::Field> curvature = {}; ///< its second divided difference; only at order 2
  std::vector<Current> currents = {};       ///< only at order 2
  double peak_induced = 0;                  ///< the largest norm of what has been induced so far
  double drive_level = 0; ///< the largest Drives::change() since t = 0, as long as that is small
};

/// All that the next time step depends on. Times are in seconds.
struct TimeState {
  fem::Field solution;
  Trend trend;
  std::optional<fem::Field> earlier = {};          ///< the solution before; only at order 2
  std::optional<fem::Field> induced_at_start = {}; ///< empty if the run started from zero
  Scheme scheme = {};
  std::vector<double> lumped = {}, earlier_lumped = {}; ///< the states of a LumpedSystem

  double time = 0;
  double earlier_time = 0;     ///< at which the last step began
  double last_step = 0;        ///< zero at the start
  double step_before_last = 0; ///< zero until the second step
  double next_step = 0;        ///< as proposed; zero at the start
  double rate_span = 0;        ///< the last step, unless a jump has made its rate meaningless
  int last_order = 1;          ///< the order of the last step
  int smooth_steps = 0;        ///< the steps since the last fresh start, counted up to two
  GlobalIndex steps = 0, rejected_steps = 0;
  NewtonEffort effort{};
  bool is_potential = false; ///< see TimeEquation
  NamedState companion = {}; ///< a Companion's state, on its way to or from a checkpoint
};

NamedState to_named(const TimeState &state);

/// The inverse of to_named(). It is empty if a name is missing, or if the scheme is unknown.
std::optional<TimeState> from_named(NamedState named);

} // namespace curlew::solvers
