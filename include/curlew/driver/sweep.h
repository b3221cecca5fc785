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
  /// If a solve fails, the outcome has the results of the values before it.
  void solve_on_mesh(const Context &context, Output &output,
                     std::vector<bddc::SubdomainVectors> start, Outcome &outcome) final;

  struct Plan {
    std::string parameter; ///< such as "frequency"; it also names the field files
    std::string table;     ///< the stem of the CSV file
    std::vector<double> values;
  };

  /// What one solve yields. Whatever it refers to must last only until the next solve.
  struct Stage {
    fem::Field field;
    results::Quantities quantities;
    results::Table row; ///< its row of the table

    // These are needed only if a more accurate solve may follow.
    std::vector<double> errors{};        ///< as fem::estimate_errors()
    std::vector<fem::Field> solutions{}; ///< from which the next mesh may start
  };

  /// Does the work that may still find bad input. It is called before any file is touched.
  virtual Plan prepare(const Context &context) = 0;

  /// Solves for one value. It must bring the summary up to date, even if it then throws
  /// ConvergenceError. `start` is empty, or has this value's Stage::solutions from the previous
  /// mesh or order.
  virtual Stage solve(double value, const Context &context, results::Summary &summary,
                      std::vector<bddc::SubdomainVectors> start) = 0;
};

} // namespace curlew::driver
