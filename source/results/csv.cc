#include <curlew/results/csv.h>

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace curlew::results {
namespace {

std::string csv_text(const std::string &text)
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
  std::ranges::transform(names, cells.begin(), csv_text);
  return fmt::format("{}\n", fmt::join(cells, ","));
}

std::string csv_row(std::span<const double> values)
{
  return fmt::format("{}\n", fmt::join(values, ","));
}

} // namespace curlew::results
