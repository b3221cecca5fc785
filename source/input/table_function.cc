#include "enclosures.h"
#include "table_grid.h"

#include <curlew/input/table_function.h>
#include <curlew/input/text.h>
#include <curlew/parallel/collectives.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::input {
namespace {

bool is_table_gap(double value)
{
  return std::isnan(value);
}

} // namespace

TableFunction::TableFunction(const Table &table, const TableOptions &options) : name(options.name)
{
  TableGrid grid = grid_of(table, options);
  headings.assign(grid.headings.begin(), grid.headings.end() - 1);
  value_range = {HUGE_VAL, -HUGE_VAL};
  for (const double value : grid.values)
    value_range = {std::fmin(value_range.low, value), std::fmax(value_range.high, value)};
  is_logarithmic = favours_logarithm(grid);
  if (is_logarithmic)
    for (double &value : grid.values)
      value = std::log(value);

  std::vector<std::string> spans(headings.size());
  asked.resize(headings.size());
  for (std::size_t axis = 0; axis < headings.size(); ++axis) {
    asked[axis] = {grid.axes[axis].front(), grid.axes[axis].back()};
    spans[axis] =
        fmt::format("{} from {:g} to {:g}", headings[axis], asked[axis].low, asked[axis].high);
  }
  reading = fmt::format("Table {}: {} of {}\n  {}: {} points{}", name, grid.headings.back(),
                        join(spans, ", "), table.file, fmt::join(grid.sizes(), " x "),
                        is_logarithmic ? ", interpolated in the logarithm" : "");
  if (const auto n_gaps = std::ranges::count_if(grid.values, is_table_gap); n_gaps > 0)
    reading += fmt::format("; gaps filled: {}", n_gaps);
  if (grid.n_repeated > 0)
    reading += fmt::format("; repeated rows averaged: {}", grid.n_repeated);

  bridge_gaps(grid);
  if (std::ranges::any_of(grid.values, is_table_gap)) {
    is_unmeasured.resize(grid.values.size());
    std::transform(grid.values.begin(), grid.values.end(), is_unmeasured.begin(), is_table_gap);
    extend_into_gaps(grid);
  }
  spline = std::make_shared<MonotoneSpline>(std::move(grid.axes), grid.values);
}

double TableFunction::operator()(std::span<const double> arguments) const
{
  assert(arguments.size() == headings.size());
  if (std::ranges::any_of(arguments, is_table_gap))
    return NAN;
  MonotoneSpline::Places places;
  std::size_t nearest = 0; // the index of the nearest point of the grid
  for (std::size_t axis = 0; axis < arguments.size(); ++axis) {
    const std::vector<double> &knots = spline->axes()[axis];
    const double x = arguments[axis];
    asked[axis] = {std::min(asked[axis].low, x), std::max(asked[axis].high, x)};
    places[axis] = spline->locate(axis, std::clamp(x, knots.front(), knots.back()));
    const auto &[cell, weights] = places[axis];
    nearest = nearest * knots.size() + cell + (weights[0] + weights[1] < 0.5 ? 1 : 0);
  }
  if (!is_unmeasured.empty() && is_unmeasured[nearest])
    has_met_unmeasured = true;
  const double value = (*spline)(places);
  return std::clamp(is_logarithmic ? std::exp(value) : value, value_range.low, value_range.high);
}

Enclosure TableFunction::within(std::span<const Enclosure> arguments) const
{
  std::vector<Interval> box(arguments.size());
  for (std::size_t axis = 0; axis < box.size(); ++axis) {
    const std::vector<double> &knots = spline->axes()[axis];
    if (std::isnan(arguments[axis].value.low) || std::isnan(arguments[axis].value.high))
      return {value_range, {-HUGE_VAL, HUGE_VAL}};
    box[axis] = clamped(arguments[axis].value, knots.front(), knots.back());
  }

  // The rate is the sum of the slopes times the arguments' rates. There is no slope beyond the
  // grid.
  Enclosure result{spline->bounds(box), {}};
  for (std::size_t axis = 0; axis < box.size(); ++axis) {
    const auto &[value, rate] = arguments[axis];
    const bool is_outside = value.low > box[axis].high || value.high < box[axis].low;
    if (is_outside || (rate.low == 0 && rate.high == 0))
      continue;
    Interval slope = spline->bounds(box, axis);
    if (value.low < box[axis].low || value.high > box[axis].high)
      slope = {std::min(slope.low, 0.0), std::max(slope.high, 0.0)};
    result.rate = result.rate + slope * rate;
  }
  if (is_logarithmic)
    result = exponential(result);
  return {clamped(result.value, value_range.low, value_range.high), result.rate};
}

std::string TableFunction::excursions(MPI_Comm comm) const
{
  std::vector<std::string> places;
  for (std::size_t axis = 0; axis < asked.size(); ++axis) {
    const double first = spline->axes()[axis].front(), last = spline->axes()[axis].back();
    const double round_off = 1e-6 * std::max(std::abs(first), std::abs(last));
    if (const double low = parallel::min(comm, asked[axis].low); low < first - round_off)
      places.push_back(
          fmt::format("{} down to {:g}, where the data start at {:g}", headings[axis], low, first));
    if (const double high = parallel::max(comm, asked[axis].high); high > last + round_off)
      places.push_back(
          fmt::format("{} up to {:g}, where the data end at {:g}", headings[axis], high, last));
  }
  if (parallel::any(comm, has_met_unmeasured))
    places.emplace_back("points at the rim of its grid that were not measured");
  if (places.empty())
    return "";
  return fmt::format("the table {} was left. It was asked for {}.\nThe values at the edge of the "
                     "data were taken there. Add rows if that matters.",
                     name, join(places, ", and for "));
}

} // namespace curlew::input
