#pragma once

#include "monotone_spline.h"

#include <curlew/input/table_function.h>

// The way from the rows of a table to values on a whole grid.
namespace curlew::input {

struct TableGrid {
  std::vector<std::string> headings; ///< of the arguments, and then of the value
  GridAxes axes;
  std::vector<double> values; ///< the last axis runs fastest; a gap is NaN
  int n_repeated = 0;         ///< the rows that measure a point again

  std::vector<std::size_t> sizes() const;
};

/// Finds the columns, and averages repeated measurements. Throws InputError.
TableGrid grid_of(const Table &table, const TableOptions &options);

/// Whether the values are positive, and their logarithms are better predicted by their neighbours
/// than the values themselves.
bool favours_logarithm(const TableGrid &grid);

/// Interpolates in the gaps that have values on both sides along some axis.
void bridge_gaps(TableGrid &grid);

/// Gives each remaining gap a value from the rim of the data.
void extend_into_gaps(TableGrid &grid);

} // namespace curlew::input
