#pragma once

#include <curlew/solvers/drives.h>
#include <curlew/solvers/options.h>

#include <optional>

namespace curlew::solvers {

/// Chooses the sizes of time steps, in seconds. A new size makes every subdomain's factors stale,
/// so a size is kept until there is much to gain.
class StepControl {
public:
  struct Step {
    double end_time = 0;
    double size = 0;
    const Drive *jumping = nullptr; ///< a drive whose jump the step crosses
    const Drive *skipped = nullptr; ///< a drive with a feature that the step may miss
    bool is_cut = false;            ///< whether a drive has made it shorter than proposed
    int order = 1;                  ///< of its formula
    bool is_fresh = true;           ///< whether it does not continue the last step smoothly
  };

  /// The steps before the next one, as far as its order depends on them.
  struct Past {
    double earlier_time = 0; ///< at which the last step began
    double last_size = 0;    ///< zero at the start
    int smooth_steps = 0;    ///< the steps since the last fresh start
  };

  /// This many steps of order 1 follow a kink. The first takes up the sudden part of the response.
  /// A step of order 2 would extrapolate that part, and a superconductor would remember the
  /// overshoot.
  static constexpr int starting_steps = 2;

  /// The tolerance for the constructor of Drives.
  static double chord_tolerance(const TimeOptions &options);

  explicit StepControl(const TimeOptions &options);

  /// The size to start with. `saved` is what a checkpoint proposed, or zero.
  double first_size(double saved) const;

  /// The allowed size that is nearest to this one.
  double allowed_size(double size) const;

  bool has_ended(double time) const;

  /// A step of at most the proposed size. Steps land on the end, and fixed ones on each multiple of
  /// their size.
  Step plain_step(double time, double proposal) const;

  /// The same, but an adaptive step also resolves the drives. It lands just before a jump, which a
  /// very short step then crosses. Collective.
  Step resolving_step(double time, double proposal, const Drives &drives) const;

  /// The same, and chooses the step's order. It is 2 if the options ask for that and the drives
  /// have been smooth. Collective.
  Step next(double time, double proposal, const Drives &drives, const Past &past) const;

  /// Whether a step with this relative error should be repeated.
  bool is_too_large(double error) const;

  /// The smaller size with which to repeat it. Empty if there is none.
  std::optional<double> after_error(double size, double error, int order = 1) const;

  /// The same for a step that did not converge. `finest` is the least size that accuracy has called
  /// for; failures that go on far below it have another cause than the size.
  std::optional<double> after_failure(double size, double finest) const;

  /// The proposal that follows an accepted step. The first step has no estimate of its error.
  /// `strain` is the step's size over the longest that the drives would have allowed.
  double after_success(double proposal, double size, std::optional<double> error, int order = 1,
                       double strain = 0) const;

  /// The `strain` of a step from this time, for after_success(). It is zero unless the run is
  /// adaptive and of order 2: only there do the drives limit most steps, and cutting each of them
  /// would change the size every time. Collective.
  double strain(double time, const Step &step, const Drives &drives) const;

private:
  Step adaptive_step(double time, double proposal, const Drives &drives) const;
  double within_ripple(double time, double proposal, const Drives &drives) const;
  double size_across_jump(double time, double jump_time, const Drives &drives) const;

  /// The size whose error would be safely within the tolerance, for a step of this order.
  double ideal_size(double size, double error, int order) const;

  TimeOptions options;
  double instant; ///< about the shortest span that the run's times can tell apart
  double largest, smallest;
};

} // namespace curlew::solvers
