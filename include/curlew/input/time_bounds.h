#pragma once

#include <curlew/input/expression.h>

#include <optional>
#include <span>
#include <vector>

namespace curlew::input {

class TableFunction;

/// The numbers from `low` to `high`, which may be infinite.
struct Interval {
  double low = 0, high = 0;

  double width() const { return high - low; }
};

/// What a function of time does within a span of time.
struct Enclosure {
  Interval value;
  Interval rate; ///< unbounded if the function may jump
};

/// Bounds a formula over a span of time by interval arithmetic, so that nothing between two samples
/// stays hidden. The bounds hold up to round-off, and tighten as the span shrinks.
class TimeBounds {
public:
  /// The formula may depend on x, y, z and t.
  explicit TimeBounds(const Expression &formula);

  Enclosure operator()(const Point &point, Interval time) const;

  /// Whether the formula may jump at times that vary from point to point, as `x < t` does.
  bool has_moving_jump() const { return moving_jump; }

private:
  class Compiler;

  /// Replaces the last `n_arguments` results on the stack by their function. Without a function, it
  /// pushes a variable or a constant.
  struct Instruction {
    Enclosure (*function)(std::span<const Enclosure>) = nullptr;
    int n_arguments = 0;
    std::optional<Variable> variable = {};
    double constant = 0;
    std::shared_ptr<const TableFunction> table = {}; ///< stands in for the function
  };

  std::vector<Instruction> program;         ///< in postfix order
  std::shared_ptr<const Waveform> waveform; ///< a factor of its result
  bool moving_jump = false;
  mutable std::vector<Enclosure> stack;
};

} // namespace curlew::input
