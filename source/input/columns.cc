#include "heading.h"
#include "table_words.h"

#include <curlew/input/columns.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace curlew::input {
namespace {

using HeadingLine = std::vector<HeadingCell>;

/// Whether the line holds nothing but units, as "ms, kA" does. Directly below names that lack their
/// units it may also hold a unit that is not known, or only units that could be names, as "h, T".
bool is_line_of_units(const HeadingLine &cells, const HeadingLine *names_above)
{
  const bool is_below_names =
      names_above != nullptr && std::ranges::none_of(*names_above, [](const HeadingCell &cell) {
        return cell.heading.unit.has_value();
      });
  bool has_unit = false;
  for (const HeadingCell &cell : cells) {
    const bool is_blank = cell.n_words == 0 || cell.heading.text == "1";
    const bool is_unknown_unit =
        is_below_names && cell.n_words == 1 && !cell.heading.named && !to_number(cell.heading.text);
    if (!is_blank && !is_unknown_unit && !cell.sole_unit && !cell.is_bracketed)
      return false;
    has_unit = has_unit || (is_below_names ? cell.sole_unit || cell.is_bracketed
                                           : cell.heading.unit.has_value());
  }
  return has_unit;
}

/// How much a line looks like the columns' names. It is zero for a title or a remark.
int likeness_to_names(const HeadingLine &cells, const Table::Caption &caption, bool is_last)
{
  int n_clear = 0, n_hinted = 0, n_with_brackets = 0;
  for (const HeadingCell &cell : cells) {
    if (to_number(cell.heading.text) || (caption.is_comment && cell.n_other_words > 1))
      return 0;
    n_clear += cell.is_clear();
    n_hinted += cell.heading.quantity().has_value();
    n_with_brackets += cell.heading.text.find_first_of("([") != npos;
  }
  const bool has_form_of_headings =
      n_with_brackets == std::ssize(cells) || (n_hinted >= 2 && n_with_brackets == 0);
  if (n_clear == 0 && !(is_last && !caption.is_comment && has_form_of_headings))
    return 0;
  return 1 + n_clear + n_hinted;
}

/// Whether the line says the same as the headings in other words, and nothing else.
bool repeats_names(const HeadingLine &cells, const std::vector<Heading> &headings)
{
  return std::ranges::equal(cells, headings, [](const HeadingCell &cell, const Heading &heading) {
    return cell.is_clear() && cell.n_other_words == 0 && heading.quantity() &&
           cell.heading.quantity() == heading.quantity();
  });
}

/// Adds what a further line says of a column's unit.
void add_unit_cell(const HeadingCell &cell, Heading &heading)
{
  const Heading &more = cell.heading;
  if (cell.n_words == 0 || more.text == "1")
    return;
  heading.line = more.line;
  heading.text = trim(heading.text + " " + more.text);
  heading.possible_scales.insert(heading.possible_scales.end(), more.possible_scales.begin(),
                                 more.possible_scales.end());
  if (const auto &unit = more.unit ? more.unit : cell.sole_unit)
    heading.add_unit(*unit);
  else if (!more.named && !cell.is_bracketed)
    heading.fault = unknown_unit_fault;
  if (!more.fault.empty())
    heading.fault = more.fault;
}

} // namespace

Columns::Columns(const Table &the_table) : table(the_table), headings(table.n_columns())
{
  read_captions();
  for (const auto &[line, text] : table.remarks)
    note_remark(line, text, line >= table.rows.front().line && line < table.rows.back().line);
  scan_cells();
}

/// Finds the line of the names and the lines of units. Every other caption is a remark.
void Columns::read_captions()
{
  const std::vector<Table::Caption> &captions = table.captions;
  std::vector<HeadingLine> lines;
  // The line that looks most like the names. Among equals it is the lowest.
  std::size_t names = npos;
  const auto holds_units = [&](std::size_t k) {
    return is_line_of_units(lines[k], k > 0 && names == k - 1 ? &lines[names] : nullptr);
  };
  int best = 1;
  for (std::size_t k = 0; k < captions.size(); ++k) {
    lines.push_back(read_heading_cells(captions[k]));
    const int likeness = likeness_to_names(lines[k], captions[k], k + 1 == captions.size());
    if (likeness >= best && !lines[k].empty() && !holds_units(k)) {
      names = k;
      best = likeness;
    }
  }
  if (names != npos)
    std::ranges::transform(lines[names], headings.begin(), &HeadingCell::heading);

  for (std::size_t k = 0; k < captions.size(); ++k) {
    if (k == names)
      continue;
    const bool has_units = holds_units(k);
    if (!has_units && !repeats_names(lines[k], headings))
      note_remark(captions[k].line, captions[k].text);
    else
      for (std::size_t column = 0; column < headings.size(); ++column)
        if (has_units || !headings[column].unit)
          add_unit_cell(lines[k][column], headings[column]);
  }
}

/// Finds the columns that hold numbers. A cell of text is a remark.
void Columns::scan_cells()
{
  for (int column = 0; column < table.n_columns(); ++column) {
    std::set<std::string_view> seen;
    bool has_number = false;
    for (const Table::Row &row : table.rows)
      if (const Table::Cell &cell = row.cells[column]; cell.number)
        has_number = true;
      else if (seen.insert(cell.text).second)
        note_remark(row.line, cell.text);
    if (has_number)
      with_numbers.push_back(column);
  }
}

void Columns::note_remark(int line, std::string_view text, bool is_among_rows)
{
  for (Unit &unit : units_in_remark(text))
    stray_units.push_back({line, std::move(unit), is_among_rows});
}

Unit Columns::unit_of(int column, Quantity expected, const std::vector<Quantity> &rivals) const
{
  const Heading &heading = headings[column];
  Unit unit = heading.unit.value_or(si_unit(expected));
  const bool may_be_scaled = std::ranges::count(heading.possible_scales, unit.quantity) > 0;
  if (may_be_scaled || !heading.fault.empty())
    table.refuse(
        heading.line,
        fmt::format("the heading {} {}. Write a name and one plain unit, such as \"{}\".",
                    cite(heading.text),
                    heading.fault.empty() ? "may have a scale, which is not read" : heading.fault,
                    example_heading(expected)));

  const bool is_named = heading.quantity().value_or(Quantity::number) != Quantity::number;
  for (const auto &[line, stray, is_among_rows] : stray_units) {
    const bool disagrees = stray.quantity == unit.quantity
                               ? stray.si_factor != unit.si_factor
                               : !is_named && std::ranges::count(rivals, stray.quantity) > 0;
    if (disagrees && (!heading.unit || is_among_rows))
      table.refuse(line, fmt::format("the unit {} stands outside the columns' headings, where it "
                                     "is not read, and column {} would be taken in {}. Give each "
                                     "column one heading with its unit, such as \"{}\".",
                                     stray.name, column + 1, unit.name, example_heading(expected)));
  }
  return unit;
}

} // namespace curlew::input
