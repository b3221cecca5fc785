#pragma once

#include <curlew/input/time_bounds.h>

#include <array>
#include <span>
#include <vector>

namespace curlew::input {

/// The knots along each of one to three axes, in rising order.
using GridAxes = std::vector<std::vector<double>>;

/// The distance between neighbours along an axis, in an array of these sizes whose last index runs
/// fastest.
std::size_t stride_along(std::span<const std::size_t> sizes, std::size_t axis);

/// A piecewise cubic with a continuous gradient through values on a grid. If all edges of a cell
/// along an axis rise, the spline rises along that axis throughout the cell, and likewise if they
/// fall.
///
/// It is a product of B-splines with double knots. Each knot therefore has two coefficients along
/// an axis, which are the values of its tangent a third of the way to the knots on either side. The
/// spline lies between its coefficients, and is monotone where they are.
class MonotoneSpline {
public:
  /// The last axis runs fastest in the values.
  MonotoneSpline(GridAxes axes, std::span<const double> values);

  /// A coordinate, with the weights of the four coefficients that it depends on.
  struct Place {
    std::size_t cell = 0;
    std::array<double, 4> weights{1, 0, 0, 0};
  };
  using Places = std::array<Place, 3>;

  /// The coordinate must lie within the knots.
  Place locate(std::size_t axis, double x) const;

  double operator()(const Places &places) const;

  /// Bounds on the value in a box within the knots, or on the derivative along an axis.
  Interval bounds(std::span<const Interval> box, std::optional<std::size_t> derivative = {}) const;

  const GridAxes &axes() const { return knots; }

private:
  void order_coefficients(std::span<const double> values);
  std::size_t cell_of(std::size_t axis, double x) const;
  Place from_bezier(std::size_t axis, std::size_t cell, const std::array<double, 4> &bezier) const;

  GridAxes knots;

  /// For each knot, the weight of its lower coefficient in the value there.
  std::vector<std::vector<double>> lower_shares;

  std::vector<double> coefficients;
  std::array<std::size_t, 3> strides{}; ///< of the coefficients; zero along an axis of one knot
};

} // namespace curlew::input
