#include "cells.h"

#include <curlew/input/text.h>

namespace curlew::input {

std::vector<std::string> split_cells(std::string_view line, char separator)
{
  std::vector<std::string> cells(1);
  bool in_quotes = false;
  for (const char c : line)
    if (c == '"')
      in_quotes = !in_quotes;
    else if (in_quotes || (separator == ' ' ? !is_space(c) : c != separator))
      cells.back() += c;
    else if (separator != ' ' || !cells.back().empty())
      cells.emplace_back();

  for (std::string &cell : cells) {
    std::string_view text = trim(cell);
    // A spreadsheet keeps a cell as text by ="..." or by an apostrophe.
    if (text.starts_with('=') || text.starts_with('\''))
      text.remove_prefix(1);
    if (text.ends_with('\''))
      text.remove_suffix(1);
    cell = std::string(text);
  }
  while (!cells.empty() && cells.back().empty())
    cells.pop_back();
  return cells;
}

std::vector<std::string> split_headings(std::string_view line, char separator)
{
  if (separator != ' ')
    return split_cells(line, separator);

  std::vector<std::string> headings;
  bool is_open = false; // whether the last heading goes on
  for (const std::string &word : split_cells(line, separator)) {
    const bool joins = word == "in" || word == "/";
    const bool follows_name = !headings.empty() && headings.back().find_first_of("([") == npos;
    const bool is_unit = word.starts_with('(') || word.starts_with('[');
    if (!headings.empty() && (is_open || joins || (is_unit && follows_name)))
      headings.back() += " " + word;
    else
      headings.push_back(word);
    const std::size_t bracket = headings.back().find_last_of("([)]");
    is_open = joins || (bracket != npos && headings.back().find_first_of("([", bracket) != npos);
  }
  return headings;
}

CommentedLine split_comment(std::string_view line)
{
  for (std::size_t place = 0; place < line.size(); ++place) {
    const std::string_view rest = line.substr(place);
    const bool may_start = place == 0 || is_space(line[place - 1]) || line.substr(0, place) == "\"";
    const bool is_error_of_spreadsheet = rest.starts_with("#N/A") || rest.starts_with("#DIV/0") ||
                                         rest.starts_with("#VALUE") || rest.starts_with("#REF");
    const bool is_per_cent = rest.front() == '%' && !trim(line.substr(0, place)).empty() &&
                             (rest.size() == 1 || rest.find_first_of("\t,;|)]") == 1);
    if (may_start && !is_error_of_spreadsheet && !is_per_cent &&
        (rest.starts_with("//") || std::string_view("#%!").find(rest.front()) != npos)) {
      const std::size_t start = rest.find_first_not_of("#%!/");
      return {line.substr(0, place), start == npos ? "" : rest.substr(start)};
    }
  }
  return {line, {}};
}

} // namespace curlew::input
