#include "cells.h"
#include "numerals.h"

#include <curlew/input/encoding.h>
#include <curlew/input/limits.h>
#include <curlew/input/table.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace curlew::input {
namespace {

using Cells = std::vector<std::string>;

struct TableLine {
  int number = 0;
  CommentedLine text;
};

std::vector<TableLine> table_lines(std::string_view text, const Table &table)
{
  std::vector<TableLine> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    if (end > limits::table_line_length)
      table.refuse(number, fmt::format("the line is longer than the limit of {} characters. Give "
                                       "each row a line.",
                                       limits::table_line_length));
    if (!trim(text.substr(0, end)).empty())
      lines.push_back({number, split_comment(text.substr(0, end))});
    if (lines.size() > limits::table_lines)
      table.refuse(0, fmt::format("it has more lines than the limit of {}. Keep fewer rows.",
                                  limits::table_lines));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

/// Words may stand beside the numbers of a row, unless only spaces set them apart.
bool is_row_of_numbers(const Cells &cells, char separator)
{
  const auto numerals = std::ranges::count_if(cells, is_numeral);
  const auto words = std::ssize(cells) - std::ranges::count(cells, "") - numerals;
  return numerals >= 2 && words <= (separator == ' ' ? 0 : numerals);
}

/// Whether a line just above the rows is one of them, with a slip or a remark in it. A title such
/// as "Samples, 500" is not, since it starts with a plain word.
bool is_damaged_row(const Cells &cells, std::size_t n_columns)
{
  if (cells.size() >= 2 && is_numeral(cells[0]) && is_numeral(cells[1]))
    return true;
  if (cells.size() != n_columns || std::ranges::none_of(cells, is_numeral))
    return false;
  const std::string first = fold(cells[0]);
  const bool is_missing =
      is_listed(first, " nan -nan inf -inf infinity -infinity n/a na null none ");
  return std::ranges::any_of(first, is_digit) || std::ranges::none_of(first, is_letter) ||
         first.starts_with('#') || is_missing;
}

/// Finds the separator that yields the most rows of numbers.
char find_separator(std::span<const TableLine> lines, const Table &table)
{
  char best = '\0';
  std::ptrdiff_t most = 0;
  for (const char separator : cell_separators) {
    const auto n_rows = std::ranges::count_if(lines, [&](const TableLine &line) {
      return is_row_of_numbers(split_cells(line.text.content, separator), separator);
    });
    if (n_rows > most) {
      best = separator;
      most = n_rows;
    }
  }
  if (most == 0)
    table.refuse(0, "no line has two numbers. Give a row for each point, with commas, semicolons, "
                    "tabs or spaces between its numbers.");
  return best;
}

/// Adds the rows. Any line with a number in it counts as a row, so that a typing error cannot make
/// one vanish.
void read_rows(std::span<const TableLine> lines, char separator, Table &table)
{
  for (const TableLine &line : lines) {
    const Cells cells = split_cells(line.text.content, separator);
    if (!line.text.comment.empty())
      table.remarks.push_back({line.number, std::string(line.text.comment)});
    if (std::ranges::any_of(cells, is_numeral)) {
      Table::Row &row = table.rows.emplace_back(Table::Row{line.number, {}});
      for (const std::string &text : cells)
        row.cells.push_back({text, {}});
    } else if (!cells.empty() && is_digit(trim(line.text.content).front()))
      table.refuse(line.number, fmt::format("{} is not a row like the others. Use one separator "
                                            "throughout, or make the line a comment with #.",
                                            cite(trim(line.text.content))));
    else
      table.remarks.push_back({line.number, std::string(line.text.content)});
  }
}

/// Keeps the columns that hold anything. Returns their places in the lines.
std::vector<std::size_t> drop_empty_columns(Table &table)
{
  std::vector<std::size_t> kept;
  for (const Table::Row &row : table.rows)
    for (std::size_t place = 0; place < row.cells.size(); ++place)
      if (!row.cells[place].text.empty() && std::ranges::count(kept, place) == 0) {
        if (kept.size() == limits::table_columns)
          table.refuse(row.line, fmt::format("there are more columns than the limit of {}. Keep "
                                             "those that are needed.",
                                             limits::table_columns));
        kept.push_back(place);
      }
  std::ranges::sort(kept);

  for (Table::Row &row : table.rows) {
    std::vector<Table::Cell> cells;
    cells.reserve(kept.size());
    for (const std::size_t place : kept)
      cells.push_back(place < row.cells.size() ? std::move(row.cells[place]) : Table::Cell{});
    row.cells = std::move(cells);
  }
  return kept;
}

/// The least number of headings that a line needs. The last columns need none if they hold text.
std::size_t least_headings(const Table &table, std::span<const std::size_t> places)
{
  std::size_t last = 0;
  for (const Table::Row &row : table.rows)
    for (std::size_t column = last + 1; column < row.cells.size(); ++column)
      if (row.cells[column].number)
        last = column;
  return places[last] + 1;
}

/// Splits a line into a heading for each column, by the separator of the rows or else by another.
/// The result is empty if no separator does that.
Cells find_headings(std::string_view line, char separator, std::span<const std::size_t> places,
                    std::size_t least)
{
  // A further heading is that of an empty column, unless only a space sets it apart.
  if (const Cells cells = split_headings(line, separator);
      cells.size() >= least && (separator != ' ' || cells.size() <= places.back() + 1)) {
    Cells headings;
    for (const std::size_t place : places)
      headings.push_back(place < cells.size() ? cells[place] : "");
    return headings;
  }
  for (const char other : {'\t', ';', ',', '|', ' '}) {
    Cells cells = split_headings(line, other);
    std::erase(cells, "");
    if (cells.size() == places.size())
      return cells;
  }
  return {};
}

/// Finds the decimal mark, which must be the same throughout the file.
DecimalMark find_decimal_mark(const Table &table, char separator)
{
  struct Witness {
    int line = 0;
    std::string text;
  };
  std::optional<Witness> for_point, for_comma, for_either;
  for (const Table::Row &row : table.rows)
    for (const Table::Cell &cell : row.cells) {
      const auto with_point = read_numeral(cell.text, DecimalMark::point);
      const auto with_comma = read_numeral(cell.text, DecimalMark::comma);
      std::optional<Witness> &witness = !with_comma   ? for_point
                                        : !with_point ? for_comma
                                                      : for_either;
      if (with_point != with_comma && !witness)
        witness = {row.line, cell.text};
    }

  if (for_point && for_comma)
    table.refuse(std::max(for_point->line, for_comma->line),
                 fmt::format("{} in line {} has a decimal point, and {} in line {} a decimal "
                             "comma. Use one of them throughout.",
                             cite(for_point->text), for_point->line, cite(for_comma->text),
                             for_comma->line));
  // A point groups thousands only where the comma is decimal, and so semicolons separate.
  if (!for_point && !for_comma && for_either &&
      (separator == ';' || for_either->text.find(',') != npos))
    table.refuse(for_either->line,
                 fmt::format("{} is ambiguous: its sign may be decimal, or group thousands. Save "
                             "the numbers without grouping, and not with exactly three decimals.",
                             cite(for_either->text)));
  return for_comma ? DecimalMark::comma : DecimalMark::point;
}

} // namespace

double Table::number(const Row &row, int column) const
{
  const Cell &cell = row.cells[column];
  if (!cell.number)
    refuse(row.line, fmt::format("column {} has {} in place of a number. Correct the row, or "
                                 "remove it.",
                                 column + 1, cell.text.empty() ? "nothing" : cite(cell.text)));
  return *cell.number;
}

void Table::refuse(int line, std::string_view fault) const
{
  throw InputError(line == 0 ? fmt::format("{}: {}", file, fault)
                             : fmt::format("{}, line {}: {}", file, line, fault));
}

Table parse_table(std::string_view bytes, const std::string &file)
{
  Table table{.file = file, .captions = {}, .remarks = {}, .rows = {}};
  if (bytes.size() > limits::file_bytes)
    table.refuse(0, fmt::format("it is larger than the limit of {} MiB. Keep fewer rows.",
                                limits::file_mebibytes));
  const std::string text = decode(bytes, file, "Save the table as CSV or as plain text.");
  const std::vector<TableLine> lines = table_lines(text, table);
  const char separator = find_separator(lines, table);

  const auto cells_of = [&](const TableLine &line) {
    return split_cells(line.text.content, separator);
  };
  auto first_row = std::ranges::find_if(
      lines, [&](const TableLine &line) { return is_row_of_numbers(cells_of(line), separator); });
  while (first_row != lines.begin() &&
         is_damaged_row(cells_of(first_row[-1]), cells_of(*first_row).size()))
    --first_row;

  read_rows({first_row, lines.end()}, separator, table);
  const std::vector<std::size_t> places = drop_empty_columns(table);
  const DecimalMark mark = find_decimal_mark(table, separator);
  for (Table::Row &row : table.rows)
    for (Table::Cell &cell : row.cells)
      cell.number = read_numeral(cell.text, mark);

  const std::size_t least = least_headings(table, places);
  for (const auto &[number, parts] : std::span(lines.begin(), first_row)) {
    const bool is_comment = split_cells(parts.content, ' ').empty();
    const std::string_view words = is_comment ? parts.comment : parts.content;
    if (!split_cells(words, separator).empty())
      table.captions.push_back(
          {number, std::string(words), is_comment, find_headings(words, separator, places, least)});
    if (!is_comment)
      table.remarks.push_back({number, std::string(parts.comment)});
  }
  return table;
}

} // namespace curlew::input
