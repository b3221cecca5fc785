#pragma once

#include <curlew/results/log.h>
#include <curlew/solvers/companion.h>
#include <curlew/solvers/step_control.h>
#include <curlew/solvers/time_equation.h>
#include <curlew/solvers/time_state.h>

#include <set>
#include <string>

namespace curlew::solvers {

/// Takes the time steps of any TimeEquation, by the backward differentiation formula of order 1 or
/// 2. Adaptive steps follow the drives and an estimate of their error. All functions are
/// collective.
class Stepper {
public:
  struct Options {
    TimeOptions time;
    NewtonOptions newton;
    LinearOptions solver;
    Companion *companion = nullptr; ///< must outlive the stepper
  };

  /// Goes on from a saved state, or starts at t = 0. The references must outlive the stepper.
  Stepper(const fem::Space &space, TimeEquation &equation, const Options &options,
          std::optional<TimeState> saved, results::Timings &timings, results::Log &log);
  Stepper(const Stepper &) = delete;
  Stepper &operator=(const Stepper &) = delete;

  bool has_ended() const { return control.has_ended(current.time); }

  /// Takes one step, after as many smaller tries as it needs, and returns what they all took.
  /// Throws ConvergenceError if the smallest step fails; then, and if `pause` throws, the state is
  /// still that of the last step.
  NewtonEffort advance(const std::function<void()> &pause = {});

  /// The step that advance() will try first.
  StepControl::Step next_step() const;

  /// Sets the equation to that step, and returns what TimeEquation::begin_step() does.
  fem::Field begin(const StepControl::Step &step);

  void release_solver() { solver.release_solver(); }

  const TimeState &state() const { return current; }
  NamedState named_state() const; ///< includes the companion's state
  const Drives &all_drives() const { return drives; }
  const Newton &newton() const { return solver; }

private:
  TimeState initial_state();

  /// Solves a step and accepts it, or else returns the smaller size with which to repeat it.
  std::optional<double> attempt(const StepControl::Step &step, const std::function<void()> &pause);
  void accept(const StepControl::Step &step, fem::Field u, Trend trend,
              std::optional<double> error);
  std::optional<double> size_until_switching(const StepControl::Step &step) const;
  void follow_lumped_system(const LumpedSystem &lumped);
  void warn_of_inaccuracy(const StepControl::Step &step, std::optional<double> error);

  const fem::Space &space;
  TimeEquation &equation;
  Companion *companion; ///< may be null
  TimeOptions options;
  results::Timings &timings;
  results::Log &log;
  Drives drives;
  StepControl control;
  Newton solver;
  TimeState current;
  fem::Field combination;       ///< the start of a step of order 2
  double finest_size;           ///< the least size that accuracy has called for
  std::set<std::string> warned; ///< the kinds and keys of the warnings that were given
};

/// Warns of each boundary value that is not zero at t = 0, if the solution is.
void warn_of_initial_jumps(const Drives &drives, const TimeOptions &options, results::Log &log);

} // namespace curlew::solvers
