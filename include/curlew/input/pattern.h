#pragma once

#include <curlew/input/location.h>

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace curlew::input {

/// The numbers that a key takes. The bounds belong to the range.
struct Range {
  double min = 0;
  double max = std::numeric_limits<double>::max();
  bool whole = false;
  std::string description; ///< such as "above 0"

  static Range above(double bound);
  static Range at_least(double bound);
  static Range between(double lower, double upper); ///< without the bounds
  static Range from_to(double lower, double upper);
  static Range whole_from(int lower, int upper = std::numeric_limits<int>::max());
};

/// The values that a key takes: any of the alternatives that are set.
struct Pattern {
  std::vector<std::string> words = {}; ///< in lower case; "" lets the value be empty
  std::optional<Range> number = {};
  std::optional<Range> triple = {};
  std::string text = {}; ///< describes free text, such as "a formula in x, y, z"

  /// Such as "auto, or a whole number from 2 to 10".
  std::string describe() const;

  /// Brings a value to its standard spelling. One that fits no alternative is only unquoted and
  /// folded.
  std::string canonical(std::string_view typed) const;

  /// Throws an InputError that says why the value does not fit.
  [[noreturn]] void refuse_value(std::string_view typed, const Location &location) const;
};

/// Reads numbers that are separated by commas, or else by semicolons, spaces or the x of 4x4x4.
/// Gives up on "1,5, 2", whose first comma may be a decimal one.
std::optional<std::vector<double>> to_numbers(std::string_view text, bool whole);

} // namespace curlew::input
