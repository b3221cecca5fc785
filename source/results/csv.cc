#include <curlew/results/csv.h>

#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

namespace curlew::results {
namespace {

std::string escaped(const std::string &text)
{
  const bool like_formula = text.find_first_of("=+-@\t\r") == 0;
  if (!like_formula && text.find_first_of(",;\"\r\n") == std::string::npos)
    return text;
  std::string quoted = like_formula ? "\"'" : "\"";
  for (const char character : text)
    quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

} // namespace

std::string csv_header(std::span<const std::string> names)
{
  std::vector<std::string> cells(names.size());
  std::ranges::transform(names, cells.begin(), escaped);
  return fmt::format("{}\n", fmt::join(cells, ","));
}

std::string csv_row(std::span<const double> values)
{
  // A compiled format is several times faster here, and probes write many numbers at each step.
  fmt::memory_buffer row;
  for (const double value : values) {
    if (row.size() > 0)
      row.push_back(',');
    fmt::format_to(fmt::appender(row), FMT_COMPILE("{}"), value);
  }
  row.push_back('\n');
  return fmt::to_string(row);
}

double Table::at(std::size_t row, const std::string &column) const
{
  return rows.at(row).at(std::ranges::find(columns, column) - columns.begin());
}

std::string csv_text(const Table &table)
{
  std::string text = csv_header(table.columns);
  for (const std::vector<double> &row : table.rows)
    text += csv_row(row);
  return text;
}

} // namespace curlew::results
