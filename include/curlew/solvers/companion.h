#pragma once

#include <curlew/solvers/checkpoint.h>
#include <curlew/solvers/step_control.h>

namespace curlew::solvers {

/// A further equation on a space of its own, which takes the same steps as a TimeEquation and is
/// solved in turn with it. All functions are collective.
class Companion {
public:
  virtual ~Companion() = default;

  virtual std::vector<Drive> drives() const = 0;

  /// Goes on from what state() has given, or starts at t = 0 if that is empty. Throws InputError
  /// for a state that does not fit.
  virtual void start(const NamedState &saved, double time) = 0;

  /// Begins and solves the TimeEquation's step anew, and returns its solution.
  using FieldSolve = std::function<const fem::Field &()>;

  /// Solves both equations, and returns its own relative error if it has an estimate. Throws
  /// ConvergenceError if a smaller step may do better.
  virtual std::optional<double> solve_step(const StepControl::Step &step,
                                           const FieldSolve &solve_field) = 0;

  /// Makes the step that was last solved the start of the next. Until then, none has any effect.
  virtual void accept(const StepControl::Step &step) = 0;

  /// After the last step that was accepted. Its fields are in the TimeEquation's space, and hold
  /// its values as their memory.
  virtual NamedState state() const = 0;
};

} // namespace curlew::solvers
