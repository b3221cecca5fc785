#pragma once

#include <curlew/results/log.h>
#include <curlew/solvers/time_state.h>

namespace curlew::driver {

/// Logs the progress of a transient run. It writes a line for each fiftieth of the run, and further
/// ones if the run is slow.
class Progress {
public:
  /// Writes the heading. The log and the timings must outlive the object.
  Progress(double start_time, double end_time, const results::Timings &timings, results::Log &log);

  /// Must be called after each step. Not collective.
  void report(const solvers::TimeState &state, const solvers::NewtonEffort &effort);

private:
  double start, end;          ///< the span still to be run, in the problem's time
  double started_at, last_at; ///< in seconds of wall time
  int last_part = -1;
  const results::Timings &timings;
  results::Log &log;
};

} // namespace curlew::driver
