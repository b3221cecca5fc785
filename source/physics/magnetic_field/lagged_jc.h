#pragma once

#include "laws.h"

#include <span>
#include <unordered_map>
#include <vector>

namespace curlew::physics::magnetic_field {

/// The values of Jc(B) that an iteration of Newton's method works with, at each quadrature point.
///
/// They are those of the last iterate. Where Jc changes much across one cell, that overshoots: more
/// current screens the field, which raises Jc. If a step takes long, each point whose Jc swings is
/// therefore under-relaxed. On a jump of Jc(B) the value ends between the two sides, and holds B at
/// the jump, which is the limit of ever steeper laws.
class LaggedJc {
public:
  /// Must precede each round of follow().
  void begin_iteration() { ++iterations; }

  /// Moves a cell's values towards those of these laws.
  void follow(int cell, std::span<const Conduction> laws);

  /// Gives the laws the cell's values, if it has any.
  void apply(int cell, std::span<Conduction> laws) const;

private:
  struct Point {
    double value = 0;  ///< A/m^2
    double gap = 0;    ///< the law's value less the one before, in A/m^2
    double weight = 1; ///< the fraction of the gap that was closed
  };

  int iterations = 0;
  std::unordered_map<int, std::vector<Point>> cells;
};

} // namespace curlew::physics::magnetic_field
