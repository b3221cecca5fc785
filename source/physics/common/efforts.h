#pragma once

#include <curlew/driver/simulation.h>
#include <curlew/solvers/newton.h>

#include <string_view>

/// How the log and the summary show the solves of a problem without time.
namespace curlew::physics {

/// Fills in what the summary says of the linear solves within Newton's method.
void record_newton(const solvers::Newton &newton, const solvers::NewtonEffort &effort,
                   results::Summary &summary);

/// Counts the solves of a sweep over frequencies. Those for a load of zero are left out.
class SweepEffort {
public:
  /// Starts to count the solves of a frequency, which is in Hz.
  void begin(double frequency);

  /// Brings the summary up to date, and then throws ConvergenceError if the solve has failed. See
  /// solvers::RoundOff for `cure`.
  void record(const linalg::Convergence &result, std::string_view cure,
              const driver::Context &context, results::Summary &summary);

  /// Logs the solves of this frequency, and returns the start of its entry in the summary.
  results::Json conclude(results::Log &log) const;

private:
  struct Count {
    int solves = 0, iterations = 0;

    double mean() const { return solves == 0 ? 0 : 1.0 * iterations / solves; }
  };

  double hertz = 0;
  Count here, overall;
};

} // namespace curlew::physics
