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

  /// A function that begins and solves the TimeEquation's step anew, and returns the solution.
  using FieldSolve = std::function<const fem::Field &()>;

  /// Solves both equations, and returns the companion's relative error if it has an estimate.
  /// Throws ConvergenceError if a smaller step may do better.
  virtual std::optional<double> solve_step(const StepControl::Step &step,
                                           const FieldSolve &solve_field) = 0;

  /// Makes the step that was last solved the start of the next. Until then, solving a step has no
  /// lasting effect.
  virtual void accept(const StepControl::Step &step) = 0;

  /// The state after the last accepted step. Its fields lie in the TimeEquation's space, and hold
  /// the companion's values as their memory.
  virtual NamedState state() const = 0;
};

} // namespace curlew::solvers
