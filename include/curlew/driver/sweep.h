#pragma once

#include <curlew/driver/timeless.h>
#include <curlew/results/quantities.h>

#include <string>
#include <vector>

namespace curlew::driver {

/// A problem without time that is solved for each of several values of a parameter. The driver
/// writes a field file for each, and probes and a table that have the parameter as their first
/// column.
class Sweep : public Timeless {
public:
  /// If a solve fails, the outcome has the results up to it.
  void solve_on_mesh(const Context &context, Output &output,
                     std::vector<bddc::SubdomainVectors> start, Outcome &outcome) final;

  struct Plan {
    std::string parameter; ///< such as "frequency"; it also names the field files
    std::string table;     ///< the stem of the CSV file
    std::vector<double> values;
  };

  /// What one solve yields. Its references need last only until the next.
  struct Stage {
    fem::Field field;
    results::Quantities quantities;
    results::Table row; ///< of the table

    // Only where a finer solve may follow.
    std::vector<double> errors{};        ///< as fem::estimate_errors()
    std::vector<fem::Field> solutions{}; ///< from which the next mesh may start
  };

  /// The work that may still find bad input. No file has been touched yet.
  virtual Plan prepare(const Context &context) = 0;

  /// Brings the summary up to date, even if it then throws ConvergenceError. `start` is empty, or
  /// has the Stage::solutions of this value from the last solve.
  virtual Stage solve(double value, const Context &context, results::Summary &summary,
                      std::vector<bddc::SubdomainVectors> start) = 0;
};

} // namespace curlew::driver
