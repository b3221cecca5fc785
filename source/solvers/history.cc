#include <curlew/solvers/history.h>

#include <algorithm>
#include <cassert>

namespace curlew::solvers {
namespace {

std::size_t column_index(const results::Table &history, const std::string &column)
{
  assert(has_column(history, column));
  return std::ranges::find(history.columns, column) - history.columns.begin();
}

/// The fraction of a row's step that lies after a time.
double fraction_after(const results::Table &history, std::size_t row, double time)
{
  const double start = row == 0 ? 0 : history.at(row - 1, "time"), end = history.at(row, "time");
  return std::clamp((end - time) / (end - start), 0.0, 1.0);
}

/// The mean of a column over the last `fraction` of a row's step. It is that of the parabola
/// through three rows, but stays between the ends, so that a steep decay gives no negative loss.
double mean_of_parabola(const results::Table &history, std::size_t row, std::size_t column,
                        double fraction)
{
  const double size = history.at(row, "step_size"), last_size = history.at(row - 1, "step_size");
  const double end = history.rows[row][column], start = history.rows[row - 1][column];
  const double last_rate = (start - history.rows[row - 2][column]) / last_size;
  const double curvature = ((end - start) / size - last_rate) / (size + last_size);
  const double mean = end - fraction / 2 * (end - start) -
                      curvature * size * size * fraction * (3 - 2 * fraction) / 6;
  return std::clamp(mean, std::min(start, end), std::max(start, end));
}

/// Whether the drives change their sign in half a period, as far as the history reaches. The
/// history's steps have resolved the drives, so they are sampled once in each step.
bool is_antisymmetric(const results::Table &history, double period, const Drives &drives)
{
  const double end = history.at(history.rows.size() - 1, "time");
  std::vector<double> times;
  for (std::size_t row = 0; row < history.rows.size(); ++row) {
    const double size = history.at(row, "step_size");
    if (size < 1e-5 * period) // It may cross a jump, and round-off would pick the side.
      continue;
    const double within = history.at(row, "time") - 0.414 * size;
    for (const double time : {within, within - period / 2})
      if (time > 0 && time + period / 2 < end)
        times.push_back(time);
  }
  return drives.are_antisymmetric(times, period / 2);
}

} // namespace

bool has_column(const results::Table &history, const std::string &column)
{
  return std::ranges::count(history.columns, column) > 0;
}

double time_integral(const results::Table &history, const std::string &column, double from)
{
  const std::size_t value = column_index(history, column);
  const std::size_t size = column_index(history, "step_size");
  const bool has_orders = has_column(history, step_order_column);
  double sum = 0;
  for (std::size_t row = 0; row < history.rows.size(); ++row) {
    const double fraction = fraction_after(history, row, from);
    const bool is_second_order = has_orders && row >= 2 && history.at(row, step_order_column) == 2;
    sum += fraction * history.rows[row][size] *
           (is_second_order ? mean_of_parabola(history, row, value, fraction)
                            : history.rows[row][value]);
  }
  return sum;
}

double path_integral(const results::Table &history, const std::string &y, const std::string &x,
                     double from)
{
  const std::size_t i = column_index(history, x), j = column_index(history, y);
  const std::vector<double> at_rest(history.columns.size());
  double sum = 0;
  for (std::size_t row = 0; row < history.rows.size(); ++row) {
    const std::vector<double> &before = row == 0 ? at_rest : history.rows[row - 1];
    const std::vector<double> &after = history.rows[row];
    const double fraction = fraction_after(history, row, from);
    sum += fraction * (after[i] - before[i]) * (after[j] - fraction / 2 * (after[j] - before[j]));
  }
  return sum;
}

std::optional<Cycle> last_cycle(const results::Table &history, double period, const Drives &drives)
{
  assert(period > 0);
  if (history.rows.empty())
    return std::nullopt;
  const double end = history.at(history.rows.size() - 1, "time");
  const double periods = end / period + 1e-9;
  if (periods >= 0.75 && periods < 1.25 && is_antisymmetric(history, period, drives))
    return Cycle{.period = period, .from = end - period / 2, .is_half = true};
  if (periods < 1 - 1e-3) // The period may have been rounded up.
    return std::nullopt;
  return Cycle{
      .period = period, .from = std::max(0.0, end - period), .includes_start = periods < 1.25};
}

} // namespace curlew::solvers
