#pragma once

#include <curlew/input/time_bounds.h>

#include <limits>
#include <span>
#include <string_view>

namespace curlew::input {

Interval clamped(Interval a, double low, double high = std::numeric_limits<double>::infinity());

Interval operator-(Interval a);
Interval operator+(Interval a, Interval b);
Interval operator*(Interval a, Interval b);

Enclosure operator-(const Enclosure &a);
Enclosure operator+(const Enclosure &a, const Enclosure &b);
Enclosure operator*(const Enclosure &a, const Enclosure &b);
Enclosure operator/(const Enclosure &a, const Enclosure &b);
Enclosure exponential(const Enclosure &a);

/// An operator or a function of the formulas, in interval arithmetic.
struct EnclosureRule {
  std::string_view name;
  Enclosure (*function)(std::span<const Enclosure> arguments);
  bool switches = false; ///< whether it turns continuous arguments into a jump
};

/// Finds a rule by its name, which is "negate" for the minus sign. A name that has no rule gets one
/// that bounds nothing.
EnclosureRule enclosure_rule(std::string_view name);

} // namespace curlew::input
