#include "monotone_spline.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

namespace curlew::input {
namespace {

/// The slope at each knot of the parabola through it and its neighbours. The slopes are then cut
/// down until the control points of each cubic are in order. That is so if the sum of its two end
/// slopes is at most three times the slope of its chord.
std::vector<double> monotone_slopes(std::span<const double> x, std::span<const double> y)
{
  const std::size_t n = x.size();
  const auto chord = [&](std::size_t i) { return (y[i + 1] - y[i]) / (x[i + 1] - x[i]); };
  std::vector<double> slopes(n, n == 2 ? chord(0) : 0);
  for (std::size_t i = 0; n > 2 && i < n; ++i) {
    const std::size_t m = std::clamp<std::size_t>(i, 1, n - 2);
    const double curvature = (chord(m) - chord(m - 1)) / (x[m + 1] - x[m - 1]);
    const double slope = chord(m - 1) + curvature * (2 * x[i] - x[m - 1] - x[m]);
    const double before = chord(i > 0 ? i - 1 : 0), after = chord(std::min(i, n - 2));
    const double steepest = 3 * std::min(std::abs(before), std::abs(after));
    if (slope * before > 0 && slope * after > 0)
      slopes[i] = std::clamp(slope, -steepest, steepest);
  }
  for (std::size_t i = 0; i + 1 < n; ++i)
    if (const double sum = slopes[i] + slopes[i + 1]; std::abs(sum) > 3 * std::abs(chord(i))) {
      slopes[i] *= 3 * chord(i) / sum;
      slopes[i + 1] *= 3 * chord(i) / sum;
    }
  return slopes;
}

/// Replaces each value by its two coefficients along the axis whose neighbours are `stride` apart.
std::vector<double> doubled_along(std::span<const double> x, std::size_t stride,
                                  std::span<const double> values)
{
  const std::size_t n = x.size();
  std::vector<double> doubled(2 * values.size()), line(n);
  for (std::size_t block = 0; block < values.size(); block += n * stride)
    for (std::size_t offset = 0; offset < stride; ++offset) {
      for (std::size_t i = 0; i < n; ++i)
        line[i] = values[block + i * stride + offset];
      const std::vector<double> slopes = monotone_slopes(x, line);
      for (std::size_t i = 0; i < n; ++i) {
        const std::size_t lower = 2 * (block + i * stride) + offset;
        doubled[lower] = line[i] - slopes[i] * (x[i] - x[i > 0 ? i - 1 : 0]) / 3;
        doubled[lower + stride] = line[i] + slopes[i] * (x[std::min(i + 1, n - 1)] - x[i]) / 3;
      }
    }
  return doubled;
}

using GridIndex = std::array<std::size_t, 3>;

template <typename Visit>
void for_each_index(const GridIndex &sizes, const Visit &visit)
{
  for (std::size_t i = 0; i < sizes[0]; ++i)
    for (std::size_t j = 0; j < sizes[1]; ++j)
      for (std::size_t k = 0; k < sizes[2]; ++k)
        visit(GridIndex{i, j, k});
}

std::size_t flat_index(const GridIndex &index, const GridIndex &sizes)
{
  return (index[0] * sizes[1] + index[1]) * sizes[2] + index[2];
}

/// Two coefficients, of which the first must not be the larger.
using OrderedPair = std::pair<std::size_t, std::size_t>;

/// Adds the conditions that make the spline monotone along the axis, in each cell whose edges along
/// that axis all rise or all fall.
void add_ordered_pairs(std::size_t axis, const GridIndex &n_knots, const GridIndex &n_coefficients,
                       std::span<const double> values, std::vector<OrderedPair> &pairs)
{
  const std::size_t step = stride_along(n_coefficients, axis);
  GridIndex lines = n_coefficients;
  lines[axis] = n_knots[axis] - 1;
  for_each_index(lines, [&](GridIndex line) {
    // Across the axis, a coefficient lies between its own knot and the next on its side.
    bool rises = true, falls = true;
    GridIndex corners{2, 2, 2};
    corners[axis] = 1;
    for_each_index(corners, [&](GridIndex knot) {
      for (std::size_t d = 0; d < 3; ++d)
        knot[d] = d == axis
                      ? line[d]
                      : std::clamp<std::size_t>((line[d] + 1) / 2 + knot[d], 1, n_knots[d]) - 1;
      const std::size_t first = flat_index(knot, n_knots);
      const double rise = values[first + stride_along(n_knots, axis)] - values[first];
      rises = rises && rise >= 0;
      falls = falls && rise <= 0;
    });
    line[axis] *= 2;
    for (std::size_t k = 0, c = flat_index(line, n_coefficients); k < 3; ++k, c += step) {
      if (rises)
        pairs.emplace_back(c, c + step);
      if (falls)
        pairs.emplace_back(c + step, c);
    }
  });
}

/// The polar forms of the Bernstein polynomials of a cubic, or of their derivatives, with `n_high`
/// arguments at the interval's upper end and the others at its lower one. They give the control
/// points of the piece over that interval.
std::array<double, 4> restricted_bernstein(Interval u, int n_high, bool is_derivative)
{
  std::array<double, 4> weights{1, 0, 0, 0};
  for (int k = 0; k < 3; ++k) {
    const double v = k < n_high ? u.high : u.low;
    const bool differences = is_derivative && k == 2;
    const double stay = differences ? -3 : 1 - v, move = differences ? 3 : v;
    weights = {stay * weights[0], stay * weights[1] + move * weights[0],
               stay * weights[2] + move * weights[1], move * weights[2]};
  }
  return weights;
}

} // namespace

std::size_t stride_along(std::span<const std::size_t> sizes, std::size_t axis)
{
  std::size_t stride = 1;
  for (const std::size_t size : sizes.subspan(axis + 1))
    stride *= size;
  return stride;
}

MonotoneSpline::MonotoneSpline(GridAxes axes, std::span<const double> values)
    : knots(std::move(axes)), lower_shares(knots.size()), coefficients(values.begin(), values.end())
{
  assert(!knots.empty() && knots.size() <= 3);
  std::size_t stride = 1;
  for (std::size_t axis = knots.size(); axis-- > 0;) {
    const std::vector<double> &x = knots[axis];
    const std::size_t n = x.size();
    coefficients = doubled_along(x, stride, coefficients);
    strides[axis] = n > 1 ? stride : 0;
    stride *= 2 * n;
    lower_shares[axis].assign(n, 0);
    lower_shares[axis][0] = 1;
    for (std::size_t i = 1; i + 1 < n; ++i)
      lower_shares[axis][i] = (x[i + 1] - x[i]) / (x[i + 1] - x[i - 1]);
  }
  if (knots.size() > 1)
    order_coefficients(values);
}

// The slopes along one axis can break the order of the coefficients along another. Order and
// interpolation are both linear conditions, and slopes of zero fulfil them all, so projecting onto
// them in turn converges.
void MonotoneSpline::order_coefficients(std::span<const double> values)
{
  GridIndex n_knots{1, 1, 1}, n_coefficients{1, 1, 1}, block{1, 1, 1};
  for (std::size_t axis = 0; axis < knots.size(); ++axis) {
    n_knots[axis] = knots[axis].size();
    n_coefficients[axis] = 2 * n_knots[axis];
    block[axis] = 2;
  }
  std::vector<OrderedPair> pairs;
  for (std::size_t axis = 0; axis < knots.size(); ++axis)
    add_ordered_pairs(axis, n_knots, n_coefficients, values, pairs);

  const auto interpolate = [&](const GridIndex &knot) {
    std::array<std::pair<std::size_t, double>, 8> terms{};
    std::size_t n = 0;
    double miss = values[flat_index(knot, n_knots)], norm = 0;
    for_each_index(block, [&](GridIndex index) {
      double weight = 1;
      for (std::size_t d = 0; d < knots.size(); ++d) {
        weight *= index[d] == 0 ? lower_shares[d][knot[d]] : 1 - lower_shares[d][knot[d]];
        index[d] += 2 * knot[d];
      }
      terms[n] = {flat_index(index, n_coefficients), weight};
      miss -= weight * coefficients[terms[n++].first];
      norm += weight * weight;
    });
    for (const auto &[coefficient, weight] : terms)
      coefficients[coefficient] += weight * miss / norm;
  };

  // A large table gets fewer rounds, so that it is read in about a second.
  const std::size_t rounds = std::clamp<std::size_t>(50'000'000 / coefficients.size(), 20, 2000);
  const auto [least, greatest] = std::ranges::minmax(values);
  for (std::size_t round = 0; round < rounds; ++round) {
    double worst = 0;
    for (const auto &[first, second] : pairs)
      if (const double excess = coefficients[first] - coefficients[second]; excess > 0) {
        coefficients[first] -= excess / 2;
        coefficients[second] += excess / 2;
        worst = std::max(worst, excess);
      }
    for_each_index(n_knots, interpolate);
    if (worst <= 1e-12 * (greatest - least))
      return;
  }
}

std::size_t MonotoneSpline::cell_of(std::size_t axis, double x) const
{
  const std::vector<double> &all = knots[axis];
  return std::upper_bound(all.begin() + 1, all.end() - 1, x) - all.begin() - 1;
}

MonotoneSpline::Place MonotoneSpline::from_bezier(std::size_t axis, std::size_t cell,
                                                  const std::array<double, 4> &bezier) const
{
  const double left = lower_shares[axis][cell], right = lower_shares[axis][cell + 1];
  return {cell,
          {left * bezier[0], (1 - left) * bezier[0] + bezier[1], bezier[2] + right * bezier[3],
           (1 - right) * bezier[3]}};
}

MonotoneSpline::Place MonotoneSpline::locate(std::size_t axis, double x) const
{
  if (strides[axis] == 0)
    return {};
  const std::size_t cell = cell_of(axis, x);
  const double u = (x - knots[axis][cell]) / (knots[axis][cell + 1] - knots[axis][cell]), v = 1 - u;
  return from_bezier(axis, cell, {v * v * v, 3 * u * v * v, 3 * u * u * v, u * u * u});
}

double MonotoneSpline::operator()(const Places &places) const
{
  const auto combine = [&](std::size_t axis, const double *start, const auto &inner) {
    const auto &[cell, w] = places[axis];
    const std::size_t s = strides[axis];
    const double *const c = start + 2 * cell * s;
    return (w[0] * inner(c) + w[1] * inner(c + s)) +
           (w[2] * inner(c + 2 * s) + w[3] * inner(c + 3 * s));
  };
  const std::size_t last = knots.size() - 1;
  const auto line = [&](const double *start) {
    return combine(last, start, [](const double *c) { return *c; });
  };
  const auto plane = [&](const double *start) { return combine(last - 1, start, line); };
  if (last == 0)
    return line(coefficients.data());
  return last == 1 ? plane(coefficients.data()) : combine(0, coefficients.data(), plane);
}

Interval MonotoneSpline::bounds(std::span<const Interval> box,
                                std::optional<std::size_t> derivative) const
{
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr std::size_t most_control_points = 4096;
  if (derivative && strides[*derivative] == 0)
    return {};

  std::array<std::vector<Place>, 3> controls;
  GridIndex sizes{1, 1, 1};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (strides[axis] == 0) {
      controls[axis].emplace_back();
      continue;
    }
    const bool is_derivative = derivative == axis;
    const int degree = box[axis].width() == 0 ? 0 : is_derivative ? 2 : 3;
    const std::size_t first = cell_of(axis, box[axis].low), last = cell_of(axis, box[axis].high);
    sizes[axis] = (last - first + 1) * (degree + 1);
    if (sizes[0] * sizes[1] * sizes[2] > most_control_points)
      return {-infinity, infinity};
    for (std::size_t cell = first; cell <= last; ++cell) {
      const double start = knots[axis][cell], width = knots[axis][cell + 1] - start;
      const Interval u{std::max(0.0, (box[axis].low - start) / width),
                       std::min(1.0, (box[axis].high - start) / width)};
      for (int k = 0; k <= degree; ++k) {
        std::array<double, 4> bezier = restricted_bernstein(u, k, is_derivative);
        for (double &weight : bezier)
          weight /= is_derivative ? width : 1;
        controls[axis].push_back(from_bezier(axis, cell, bezier));
      }
    }
  }

  Interval range{infinity, -infinity};
  for_each_index(sizes, [&](const GridIndex &i) {
    const double value = (*this)({controls[0][i[0]], controls[1][i[1]], controls[2][i[2]]});
    range = {std::min(range.low, value), std::max(range.high, value)};
  });
  return range;
}

} // namespace curlew::input
