#pragma once

#include <optional>
#include <vector>

namespace curlew::solvers {

/// How a step has changed the equations of a LumpedSystem.
struct Switching {
  /// If a switch changes at the end of the step: the share of the step after which it should have.
  std::optional<double> share;

  bool has_jump = false; ///< whether a switch has changed at its start, or within it
  bool has_kink = false; ///< whether some rate has jumped within it
};

/// A few unknowns beside the field, such as those of a circuit. They are the same on all ranks.
class LumpedSystem {
public:
  virtual ~LumpedSystem() = default;

  /// The state after the step that was last solved, or at t = 0 before the first. Later steps get
  /// it back as EulerStep::Level::lumped.
  virtual std::vector<double> state() const = 0;

  /// The switching in the step that was last solved.
  virtual Switching switching() const = 0;

  /// The first time after this one on which a step should land.
  virtual std::optional<double> next_corner(double time) const = 0;

  /// Whether it may oscillate by itself.
  virtual bool can_ring() const = 0;
};

} // namespace curlew::solvers
