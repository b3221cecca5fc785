#pragma once

#include <curlew/fem/cell_values.h>
#include <curlew/fem/quadrature.h>
#include <curlew/fem/space.h>
#include <curlew/results/fields.h>
#include <curlew/results/options.h>

/// From a finite element solution to what the user looks at.
namespace curlew::results {

/// The solution at one point of one cell.
struct Sample {
  int cell = 0;

  /// The point, moved slightly into the cell, because a formula may jump at the cell's sides.
  Point inside{};

  Vector3 value{}, curl{};
  std::span<const double> extras{}; ///< see Quantities::extras
};

/// Gives the same count of numbers at each of a cell's points, point after point. They are valid
/// until the next call.
using CellNumbers = std::function<std::span<const double>(const fem::CellValues &values)>;

/// What fields and probes show of a solution.
struct Quantities {
  std::vector<Quantity> fields;

  /// Appends all the components of all the fields.
  std::function<void(const Sample &, std::vector<double> &values)> append;

  /// Makes the function that gives Sample::extras, which are the values that are best found for a
  /// whole cell at once. It may be empty. The solution must outlive the result.
  std::function<CellNumbers(const fem::Field &solution)> extras{};

  /// As `extras`, for the values that another equation takes from the solution at the points of the
  /// usual quadrature. They are not shown.
  std::function<CellNumbers(const fem::Field &solution)> effects{};

  /// Whether `append` reads only a sample's cell and extras. The rest is then left zero.
  bool needs_only_extras = false;

  int n_components() const;
};

/// Adds the fields `material` and `subdomain`, and `level` if the mesh is refined locally.
Quantities with_cell_labels(const fem::Space &space, Quantities quantities);

/// Adds the field `estimate`, from its square in each cell, and `level` if that is missing.
Quantities with_estimate(const fem::Space &space, Quantities quantities,
                         std::vector<double> squares);

/// As write_fields(), in the format and with the subdivisions that the options ask for. The options
/// must name a format. A series of files of one space may share a `geometry`. Collective.
std::filesystem::path write_solution(const std::filesystem::path &stem, const fem::Space &space,
                                     const fem::Field &solution, const Quantities &quantities,
                                     const Options &options, EncodedGeometry *geometry = nullptr);

} // namespace curlew::results
