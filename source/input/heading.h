#pragma once

#include <curlew/input/columns.h>

// Reading the cells of a line that may hold headings.
namespace curlew::input {

/// The Heading::fault of a column whose unit is not understood.
inline constexpr const char *unknown_unit_fault = "has no unit that is known";

/// A heading, with the signs by which a line of headings differs from a title.
struct HeadingCell {
  Heading heading;
  int n_words = 0;

  /// The words outside brackets that are neither a name, a unit nor common in headings.
  int n_other_words = 0;

  bool is_bracketed = false; ///< whether all its words stand in brackets

  /// The unit, if the cell holds nothing else. It may also be a name, as T is.
  std::optional<Unit> sole_unit;

  /// Whether the cell could hardly be anything but a heading.
  bool is_clear() const
  {
    return !sole_unit && (heading.unit || (heading.named && n_other_words == 0));
  }
};

/// The cells of a caption, one for each column.
std::vector<HeadingCell> read_heading_cells(const Table::Caption &caption);

} // namespace curlew::input
