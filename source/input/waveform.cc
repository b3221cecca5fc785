#include <curlew/input/columns.h>
#include <curlew/input/text.h>
#include <curlew/input/waveform.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::input {
namespace {

const std::vector<Quantity> drive_quantities{Quantity::number,           Quantity::current,
                                             Quantity::voltage,          Quantity::flux_density,
                                             Quantity::field_strength,   Quantity::current_density,
                                             Quantity::flux_density_rate};

/// An applied field is one in vacuum, so a table of H gives its B. The reverse does not hold for a
/// boundary value, which may lie on iron.
bool is_applied_field(std::optional<Quantity> given, Quantity wanted)
{
  return given == Quantity::field_strength && wanted == Quantity::flux_density;
}

/// The columns that have the highest rank, unless that is zero.
std::vector<int> best_columns(const Columns &columns, const auto &rank_of)
{
  std::vector<int> best;
  int highest = 1;
  for (const int column : columns.numeric()) {
    const int rank = rank_of(column);
    if (rank > highest) {
      best.clear();
      highest = rank;
    }
    if (rank == highest)
      best.push_back(column);
  }
  return best;
}

int find_time_column(const Table &table, const Columns &columns)
{
  // The T of "T (K)" is no time, and "t" goes before "duration (ms)".
  const std::vector<int> best = best_columns(columns, [&](int column) {
    const Heading &heading = columns[column];
    if (heading.quantity() == Quantity::time)
      return 2 + (heading.named == Quantity::time) + 2 * heading.fault.empty();
    return !heading.quantity() && columns.numeric().size() == 2 ? 1 : 0;
  });
  if (best.empty())
    table.refuse(table.rows.front().line,
                 "no heading says which column holds the times. Head it \"t (s)\" or the like, or "
                 "keep two columns. Decimal commas need semicolons between them.");
  return best.front();
}

/// A column of the wanted quantity is best. Then come a field that can be converted, a pure factor,
/// and a column that names no quantity.
int find_value_column(const Table &table, const Columns &columns, int time_column, Quantity wanted)
{
  const std::vector<int> best = best_columns(columns, [&](int column) {
    const auto quantity = columns[column].quantity();
    if (column == time_column)
      return 0;
    if (quantity == wanted)
      return 5;
    if (is_applied_field(quantity, wanted))
      return 4;
    if (quantity == Quantity::number)
      return 3;
    return !quantity && columns[column].fault.empty() ? 2 : 1;
  });
  if (best.size() > 1)
    table.refuse(table.rows.front().line,
                 fmt::format("the table is ambiguous: columns {} and {} may both be the {}. Keep "
                             "one, or head only that one like \"{}\".",
                             best[0] + 1, best[1] + 1, name_of(wanted), example_heading(wanted)));
  return best.front();
}

/// The unit of the values, with a factor that gives the drive's own SI unit.
Unit unit_of_values(const Table &table, const Columns &columns, int column,
                    const Waveform::Drive &drive)
{
  const Heading &heading = columns[column];
  const Quantity given = heading.quantity().value_or(Quantity::number);
  const bool is_factor = given == Quantity::number;
  Unit unit = columns.unit_of(column, is_factor ? drive.quantity : given, drive_quantities);
  if (is_factor || given == drive.quantity)
    return unit;

  const bool has_conversion = is_applied_field(given, drive.quantity);
  if (!has_conversion || !drive.may_convert)
    table.refuse(heading.line,
                 fmt::format("the heading {} is that of a {}, but the table drives a {}. {}Give "
                             "that quantity, as in \"{}\", or head a pure factor \"factor\".",
                             cite(heading.text), name_of(given), name_of(drive.quantity),
                             has_conversion ? "It is converted only for an Applied flux density "
                                              "that is a direction of length 1. "
                                            : "",
                             example_heading(drive.quantity)));
  return {unit.name + ", times mu0", drive.quantity, mu0 * unit.si_factor};
}

} // namespace

Waveform::Waveform(const Table &table, const Drive &drive)
{
  const Columns columns(table);
  if (columns.numeric().size() < 2 || table.rows.size() < 2)
    table.refuse(table.rows.front().line,
                 "a waveform needs two columns, the time and the value, and at least two rows.");
  const int time_column = find_time_column(table, columns);
  const int value_column = find_value_column(table, columns, time_column, drive.quantity);
  const Unit time_unit = columns.unit_of(time_column, Quantity::time);
  const Unit value_unit = unit_of_values(table, columns, value_column, drive);
  for (const Table::Row &row : table.rows) {
    const Sample sample{time_unit.si_factor * table.number(row, time_column),
                        value_unit.si_factor * table.number(row, value_column)};
    if (std::max(std::abs(sample.time), std::abs(sample.value)) > 1e100)
      table.refuse(row.line, "a number is beyond the limit of 1e100.");
    if (!points.empty() && sample.time < points.back().time)
      table.refuse(row.line, "the time goes back. Sort the rows, and put the times first or head "
                             "their column \"time\".");
    if (points.size() >= 2 && sample.time == points.end()[-2].time)
      table.refuse(row.line, "this is the third row with one time. Two make a jump; if the times "
                             "were rounded, save them with more digits.");
    points.push_back(sample);
  }
  reading = fmt::format("{} samples from {:.4g} to {:.4g} s; times from column {} in {}, values "
                        "from column {} in {}",
                        points.size(), points.front().time, points.back().time, time_column + 1,
                        time_unit.name, value_column + 1, value_unit.name);
}

double Waveform::operator()(double time) const
{
  const auto next = std::ranges::lower_bound(points, time, {}, &Sample::time);
  if (next == points.begin() || next == points.end())
    return next == points.end() ? points.back().value : next->value;
  const Sample &last = next[-1];
  return std::lerp(last.value, next->value, (time - last.time) / (next->time - last.time));
}

Enclosure Waveform::within(Interval time) const
{
  const auto include = [](Interval &range, double value) {
    range = {std::min(range.low, value), std::max(range.high, value)};
  };
  const auto slope_before = [&](auto next) {
    return next == points.begin() || next == points.end()
               ? 0
               : (next->value - next[-1].value) / (next->time - next[-1].time);
  };
  auto next = std::ranges::lower_bound(points, time.low, {}, &Sample::time);
  Enclosure bounds{{(*this)(time.low), (*this)(time.low)},
                   {slope_before(next), slope_before(next)}};
  include(bounds.value, (*this)(time.high));
  for (; next != points.end() && next->time < time.high; ++next) {
    include(bounds.value, next->value);
    if (const double slope = slope_before(next + 1); std::isinf(slope))
      bounds.rate = {-HUGE_VAL, HUGE_VAL};
    else if (!std::isnan(slope)) // A repeated row has a slope of 0 / 0.
      include(bounds.rate, slope);
  }
  return bounds;
}

} // namespace curlew::input
