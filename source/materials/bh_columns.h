#pragma once

#include <curlew/input/columns.h>

namespace curlew::materials {

inline constexpr const char *heading_advice =
    "Head the columns with their names and units, such as B (T) and H (A/m).";

struct BHColumns {
  struct Column {
    int place = 0;
    input::Unit unit;
    bool is_unit_given = false;
  };
  Column B, H;
};

/// The columns that the headings name, or else both orders of a table's two columns of numbers.
/// Throws InputError for a unit that is not understood, for headings that contradict each other,
/// and for a table of the polarisation or the magnetisation.
std::vector<BHColumns> possible_columns(const input::Table &table);

} // namespace curlew::materials
