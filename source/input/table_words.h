#pragma once

#include <curlew/input/units.h>

#include <vector>

// The words of a table's headings and remarks.
namespace curlew::input {

struct TableWord {
  std::string text;
  int bracket = 0; ///< counts the pairs of brackets from 1, and is 0 outside them
  std::optional<Unit> unit = {};

  bool is_number() const;

  /// Whether it is a number such as 1000 or 10^-4, by which a column may have been scaled.
  bool is_power_of_ten() const;

  /// Whether it spells a unit but may as well be plain text, as "G", "us" and "min" may.
  bool may_be_plain_text() const;
};

/// Splits a text into words. A unit is one word however it is written: A m^-1 and A_per_m both
/// become A/m. A slash between a name and its unit, as in t/ms, becomes the word "in".
std::vector<TableWord> table_words(std::string_view text);

/// Whether the word is the unit of the number before it, as in "peak 2 kA".
bool follows_number(const std::vector<TableWord> &words, std::size_t place);

/// The units that a remark may declare for the columns, as in "times in ms". The unit of a single
/// value, as in "peak 2 kA", is not among them.
std::vector<Unit> units_in_remark(std::string_view text);

} // namespace curlew::input
