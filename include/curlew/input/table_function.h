#pragma once

#include <curlew/input/location.h>
#include <curlew/input/table.h>
#include <curlew/input/time_bounds.h>

#include <mpi.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace curlew::input {

class MonotoneSpline;

/// The keys of a subsection of Tables.
struct TableOptions {
  std::string name;
  std::string file = {};
  std::vector<std::string> arguments = {};
  std::string value = {};
  Location file_location = {}, arguments_location = {}, value_location = {};
};

/// Measured data as a function of one to three arguments. It is smooth, monotone where the data
/// are, and never leaves their range. Beyond its grid it keeps the value at the edge, and remembers
/// how far it was asked.
class TableFunction {
public:
  /// Throws InputError.
  TableFunction(const Table &table, const TableOptions &options);

  /// The value, which is NaN if an argument is NaN.
  double operator()(std::span<const double> arguments) const;

  /// Bounds the function and its rate, given those of the arguments.
  Enclosure within(std::span<const Enclosure> arguments) const;

  /// The headings of the arguments' columns.
  std::span<const std::string> arguments() const { return headings; }

  /// How the table was read, for the log.
  const std::string &description() const { return reading; }

  /// The text of a warning that says how far any rank has left the data so far. It is empty if none
  /// has. Collective.
  std::string excursions(MPI_Comm comm) const;

private:
  std::string name;
  std::vector<std::string> headings;
  std::string reading;
  std::shared_ptr<const MonotoneSpline> spline;
  bool is_logarithmic = false; ///< the spline is that of the values' logarithms
  Interval value_range;

  /// For each point of the grid, whether it lies beyond the measured ones. Empty if none does.
  std::vector<bool> is_unmeasured;

  /// For each argument, the range of the grid and of all values that were asked for.
  mutable std::vector<Interval> asked;

  mutable bool has_met_unmeasured = false;
};

} // namespace curlew::input
