#pragma once

#include <span>
#include <string>
#include <vector>

/// Lines of comma-separated values as in RFC 4180, each with its line break.
namespace curlew::results {

/// The line of headings. It quotes the names that need it, and keeps a spreadsheet from taking a
/// name for a formula.
std::string csv_header(std::span<const std::string> names);

/// A line of numbers, each with the fewest digits that read back as the same number, whatever the
/// locale.
std::string csv_row(std::span<const double> values);

/// Named columns of numbers.
struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows;

  /// Throws std::out_of_range if there is no such row or column.
  double at(std::size_t row, const std::string &column) const;
};

/// The header and all rows.
std::string csv_text(const Table &table);

} // namespace curlew::results
