#include "heading.h"
#include "table_grid.h"

#include <curlew/input/limits.h>
#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace curlew::input {
namespace {

constexpr double table_gap = std::numeric_limits<double>::quiet_NaN();

/// Finds the columns whose heading is this name. An exact match goes before one in another letter
/// case, and a match with the unit goes before one without.
std::vector<int> columns_named(const std::string &name, const Table::Caption &caption)
{
  const std::vector<HeadingCell> cells = read_heading_cells(caption);
  std::vector<int> found;
  for (const bool ignores_case : {false, true})
    for (std::size_t k = 0; k < 3 && found.empty(); ++k)
      for (int column = 0; column < std::ssize(cells); ++column) {
        const Heading &heading = cells[column].heading;
        const std::array<std::string, 3> spellings{
            heading.text, heading.text.substr(0, heading.text.find_first_of("([")), heading.name};
        if (ignores_case ? same_name(spellings[k], name) : trim(spellings[k]) == name)
          found.push_back(column);
      }
  return found;
}

/// Finds the line that has most of the names. Among equals it prefers a line that is no comment,
/// and then the highest of adjacent lines, since units stand below names.
Table::Caption line_of_headings(const Table &table, const std::vector<std::string> &names)
{
  Table::Caption best;
  std::ptrdiff_t best_score = -1;
  for (const Table::Caption &caption : table.captions) {
    if (caption.headings.empty())
      continue;
    const auto is_there = [&](const std::string &name) {
      return !name.empty() && !columns_named(name, caption).empty();
    };
    const std::ptrdiff_t score = 2 * std::ranges::count_if(names, is_there) + !caption.is_comment;
    if (score > best_score || (score == best_score && caption.line > best.line + 1)) {
      best = caption;
      best_score = score;
    }
  }
  return best;
}

int find_column(const std::string &name, const Table &table, const Table::Caption &caption,
                const Location &key)
{
  const std::vector<int> found = columns_named(name, caption);
  if (found.size() == 1)
    return found[0];
  if (const double number = to_number(name).value_or(0);
      number >= 1 && number <= table.n_columns() && number == std::floor(number))
    return static_cast<int>(number) - 1;
  if (caption.headings.empty())
    refuse(key, fmt::format("names {}, but {} has no line of headings. Give the column's number, "
                            "from 1 to {}.",
                            cite(name), table.file, table.n_columns()));
  refuse(key, fmt::format("names {}, but {} has {} column of that name. Its headings are {}. Give "
                          "one of them, or a column's number.{}",
                          cite(name), table.file, found.empty() ? "no" : "more than one",
                          join(caption.headings, ", "),
                          found.empty() ? did_you_mean(name, caption.headings) : ""));
}

/// Returns the columns of the arguments, followed by that of the value.
std::vector<int> choose_columns(const Table &table, const Table::Caption &caption,
                                const TableOptions &options)
{
  std::vector<int> columns;
  for (int column = 0; column < table.n_columns(); ++column)
    if (std::ranges::any_of(table.rows, [=](const Table::Row &row) {
          return row.cells[column].number.has_value();
        }))
      columns.push_back(column);
  const int value = options.value.empty()
                        ? columns.back()
                        : find_column(options.value, table, caption, options.value_location);
  std::erase(columns, value);
  if (!options.arguments.empty())
    columns.clear();
  for (const std::string &name : options.arguments) {
    const int column = find_column(name, table, caption, options.arguments_location);
    if (column == value || std::ranges::count(columns, column) > 0)
      refuse(options.arguments_location,
             fmt::format("names {}, which is already {}. Give Value and each argument a column of "
                         "its own.",
                         cite(name), column == value ? "the value" : "an argument"));
    columns.push_back(column);
  }
  if (columns.empty() || columns.size() > 3)
    refuse(options.arguments_location,
           fmt::format("must name one to three columns of {}, but would take {}.{}", table.file,
                       columns.size(),
                       caption.headings.empty()
                           ? ""
                           : fmt::format(" Its headings are {}.", join(caption.headings, ", "))));
  columns.push_back(value);
  return columns;
}

bool marks_gap(const Table::Cell &cell)
{
  constexpr std::string_view marks = " nan -nan n/a #n/a na null none ? . ";
  return cell.text.find_first_not_of('-') == npos || is_listed(cell.text, marks);
}

double bounded_number(const Table &table, const Table::Row &row, int column)
{
  const double value = table.number(row, column);
  if (value != 0 && (std::abs(value) > 1e50 || std::abs(value) < 1e-50))
    table.refuse(row.line, fmt::format("{} is beyond the limits of 1e-50 and 1e50. Write -- for a "
                                       "missing value, and 0 for a negligible one.",
                                       cite(row.cells[column].text)));
  return value;
}

/// Takes the distinct values of each argument as its knots, and fills the grid with gaps. The last
/// of the columns is the value's.
void find_axes(const Table &table, std::span<const Table::Row *const> rows,
               std::span<const int> columns, const std::string &name, TableGrid &grid)
{
  std::size_t n_points = 1;
  grid.axes.resize(columns.size() - 1);
  for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
    std::vector<double> &knots = grid.axes[axis];
    knots.reserve(rows.size());
    for (const Table::Row *row : rows)
      knots.push_back(bounded_number(table, *row, columns[axis]));
    std::ranges::sort(knots);
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    n_points *= knots.size();
  }
  if (n_points > std::min(limits::table_points, limits::table_points_per_row * rows.size()))
    table.refuse(0,
                 fmt::format("its {} rows span a grid of {} points, and the limit is {} for each "
                             "row, or {} in all. Take the nominal values of a measurement as "
                             "Tables/{}/Arguments, since those repeat from row to row.",
                             rows.size(), fmt::join(grid.sizes(), " x "),
                             limits::table_points_per_row, limits::table_points, name));
  grid.values.assign(n_points, table_gap);
}

/// Puts the value of each row at its point of the grid, and averages those that share a point.
void enter_values(const Table &table, std::span<const Table::Row *const> rows,
                  std::span<const int> columns, const std::string &name, TableGrid &grid)
{
  // Repeated measurements may differ by the sum of these shares.
  constexpr double share_of_mean = 0.05, share_of_peak = 1e-3;
  double peak = 0;
  for (const Table::Row *row : rows)
    peak = std::max(peak, std::abs(bounded_number(table, *row, columns.back())));
  std::vector<int> counts(grid.values.size()), first_lines(grid.values.size());
  for (const Table::Row *row : rows) {
    std::size_t place = 0;
    for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
      const std::vector<double> &knots = grid.axes[axis];
      place = place * knots.size() +
              (std::ranges::lower_bound(knots, bounded_number(table, *row, columns[axis])) -
               knots.begin());
    }
    const double value = bounded_number(table, *row, columns.back());
    double &mean = grid.values[place];
    if (++counts[place] == 1) {
      mean = value;
      first_lines[place] = row->line;
      continue;
    }
    if (std::abs(value - mean) > share_of_mean * std::abs(mean) + share_of_peak * peak)
      table.refuse(row->line,
                   fmt::format("the arguments are those of line {}, but {} is {:g} and not {:g}. "
                               "Add the column that tells the rows apart to Tables/{}/Arguments, "
                               "or remove one of them.",
                               first_lines[place], grid.headings.back(), value, mean, name));
    mean += (value - mean) / counts[place];
    ++grid.n_repeated;
  }
}

/// The values along one axis, at fixed knots of the others.
struct GridLine {
  std::vector<std::size_t> places; ///< in the grid's values, one for each knot
  std::vector<double> x, y;        ///< the knots and values of the points that are no gaps
};

template <typename Visit>
void for_each_line(const TableGrid &grid, std::size_t axis, const Visit &visit)
{
  const std::vector<double> &knots = grid.axes[axis];
  const std::size_t stride = stride_along(grid.sizes(), axis);
  for (std::size_t block = 0; block < grid.values.size(); block += knots.size() * stride)
    for (std::size_t offset = 0; offset < stride; ++offset) {
      GridLine line;
      for (std::size_t i = 0; i < knots.size(); ++i) {
        line.places.push_back(block + i * stride + offset);
        if (const double value = grid.values[line.places.back()]; !std::isnan(value)) {
          line.x.push_back(knots[i]);
          line.y.push_back(value);
        }
      }
      if (!line.x.empty())
        visit(line);
    }
}

/// How far, on average, the parabola through three neighbours misses an inner value. A line with
/// only two neighbours uses their chord. The result is NaN if no line has an inner value.
double mean_miss(const TableGrid &grid, std::size_t axis, bool is_relative)
{
  double sum = 0;
  int count = 0;
  for_each_line(grid, axis, [&](const GridLine &line) {
    const auto &x = line.x, &y = line.y;
    const auto chord = [&](std::size_t a, std::size_t b) { return (y[b] - y[a]) / (x[b] - x[a]); };
    for (std::size_t i = 1; i + 1 < x.size(); ++i, ++count) {
      double slope = chord(i - 1, i + 1);
      if (x.size() > 3) {
        const std::size_t third = i + 2 < x.size() ? i + 2 : i - 2;
        slope += (chord(i + 1, third) - slope) / (x[third] - x[i - 1]) * (x[i] - x[i + 1]);
      }
      sum += std::abs(y[i - 1] + slope * (x[i] - x[i - 1]) - y[i]) / (is_relative ? y[i] : 1);
    }
  });
  return count > 0 ? sum / count : table_gap;
}

} // namespace

std::vector<std::size_t> TableGrid::sizes() const
{
  std::vector<std::size_t> result(axes.size());
  std::ranges::transform(axes, result.begin(), [](const auto &knots) { return knots.size(); });
  return result;
}

TableGrid grid_of(const Table &table, const TableOptions &options)
{
  std::vector<std::string> names = options.arguments;
  names.push_back(options.value);
  const Table::Caption caption = line_of_headings(table, names);
  const std::vector<int> columns = choose_columns(table, caption, options);

  TableGrid grid;
  for (const int column : columns) {
    const bool has_heading = !caption.headings.empty() && !caption.headings[column].empty();
    grid.headings.push_back(has_heading ? caption.headings[column]
                                        : fmt::format("column {}", column + 1));
  }
  std::vector<const Table::Row *> rows;
  for (const Table::Row &row : table.rows)
    if (!marks_gap(row.cells[columns.back()]))
      rows.push_back(&row);
  if (rows.empty())
    table.refuse(0, fmt::format("{} has no number. Choose another Value.", grid.headings.back()));
  find_axes(table, rows, columns, options.name, grid);
  enter_values(table, rows, columns, options.name, grid);
  return grid;
}

bool favours_logarithm(const TableGrid &grid)
{
  if (std::ranges::any_of(grid.values, [](double value) { return value <= 0; }))
    return false;
  TableGrid logarithms = grid;
  for (double &value : logarithms.values)
    value = std::log(value);
  double gain = 0;
  for (std::size_t axis = 0; axis < grid.axes.size(); ++axis)
    if (const double plain = mean_miss(grid, axis, true); !std::isnan(plain))
      gain += plain - mean_miss(logarithms, axis, false);
  return gain > 1e-9;
}

// The axis along which the data are best predicted goes first.
void bridge_gaps(TableGrid &grid)
{
  std::vector<std::pair<double, std::size_t>> ranking(grid.axes.size());
  for (std::size_t axis = 0; axis < ranking.size(); ++axis)
    ranking[axis] = {std::fmin(mean_miss(grid, axis, false), HUGE_VAL), axis};
  std::ranges::sort(ranking);
  for (const auto &entry : ranking)
    for_each_line(grid, entry.second, [&](const GridLine &line) {
      if (line.x.size() == line.places.size())
        return;
      const MonotoneSpline spline({line.x}, line.y);
      for (std::size_t i = 0; i < line.places.size(); ++i) {
        const double x = grid.axes[entry.second][i];
        if (double &value = grid.values[line.places[i]];
            std::isnan(value) && x > line.x.front() && x < line.x.back())
          value = spline({spline.locate(0, x)});
      }
    });
}

// Each axis offers the nearest value along it. Where the data fall towards the gap, as a critical
// current does towards high fields and temperatures, the least of the offers keeps them monotone.
void extend_into_gaps(TableGrid &grid)
{
  struct Offers {
    double least = table_gap, greatest = table_gap;
    double rise = 0; ///< of the data towards the gap
  };
  for (std::size_t round = 0; round < grid.axes.size(); ++round) {
    std::vector<Offers> offers(grid.values.size());
    for (std::size_t axis = 0; axis < grid.axes.size(); ++axis)
      for_each_line(grid, axis, [&](const GridLine &line) {
        for (std::size_t i = 0; i < line.places.size(); ++i) {
          const std::size_t above =
              std::ranges::upper_bound(line.x, grid.axes[axis][i]) - line.x.begin();
          const double nearest = line.y[above > 0 ? above - 1 : 0];
          Offers &offer = offers[line.places[i]];
          offer = {std::fmin(offer.least, nearest), std::fmax(offer.greatest, nearest),
                   offer.rise + nearest - (above > 0 ? line.y.front() : line.y.back())};
        }
      });
    for (std::size_t place = 0; place < offers.size(); ++place)
      if (std::isnan(grid.values[place]))
        grid.values[place] = offers[place].rise > 0 ? offers[place].greatest : offers[place].least;
  }
}

} // namespace curlew::input
