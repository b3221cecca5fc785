#pragma once

#include <curlew/results/csv.h>
#include <curlew/solvers/drives.h>

#include <optional>
#include <string>

/// Integrals over the history of a transient run: a table with a row for each step, and with the
/// columns `time` and `step_size`.
namespace curlew::solvers {

/// The column with the order of each step. A history without it has only steps of order 1.
inline constexpr const char *step_order_column = "step_order";

bool has_column(const results::Table &history, const std::string &column);

/// The integral of a column from a time to the last row's. A step of order 1 has the value at its
/// end, as in backward Euler. One of order 2 follows the parabola through its row and the two
/// before.
double time_integral(const results::Table &history, const std::string &column, double from = 0);

/// The integral of y dx over the same span, by the trapezoidal rule. The history has no row for
/// t = 0, where both are taken to be zero.
double path_integral(const results::Table &history, const std::string &y, const std::string &x,
                     double from);

/// The end of a run, as far as it stands for a cycle.
struct Cycle {
  double period = 0;    ///< s
  double from = 0;      ///< s
  bool is_half = false; ///< then integrals count twice

  /// Whether it begins so soon after t = 0 that a sine would not have reached its loop.
  bool includes_start = false;

  double repeats() const { return is_half ? 2 : 1; }
};

/// The last period of the history, if it has one. A sine takes a quarter of a period to reach its
/// loop, so that the last half period is the better choice for a run of 0.75 to 1.25 periods. That
/// needs drives which change their sign in half a period. Collective.
std::optional<Cycle> last_cycle(const results::Table &history, double period, const Drives &drives);

} // namespace curlew::solvers
