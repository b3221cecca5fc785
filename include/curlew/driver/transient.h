#pragma once

#include <curlew/driver/simulation.h>
#include <curlew/results/quantities.h>
#include <curlew/solvers/companion.h>
#include <curlew/solvers/history.h>
#include <curlew/solvers/time_equation.h>
#include <curlew/solvers/time_state.h>

namespace curlew::driver {

/// What is recorded of each step.
struct Observables {
  /// The columns of history.csv that follow the times and the iterations.
  std::vector<std::string> columns;

  /// This many of the last columns may be absent from a checkpoint. The resumed run then goes on
  /// without them.
  std::size_t n_optional_columns = 0;

  /// A value for each column. Collective.
  std::function<std::vector<double>(const solvers::TimeState &)> measure;

  results::Quantities quantities; ///< what fields and probes show
};

/// A further equation with its results, which any problem in time can be given.
class Companion : public solvers::Companion {
public:
  /// As Transient::check_data().
  virtual void check_data(results::Log &log) = 0;

  /// Adds its own observables to the problem's, and keeps their Quantities::effects for itself.
  virtual Observables extend(Observables observables) = 0;

  /// Adds its entries to the summary's, and logs them.
  virtual void summarise(const results::Table &history, results::Json &entries,
                         results::Log &log) = 0;
};

/// A problem in time. The driver takes its steps; writes its history, probes, fields, checkpoints
/// and summary; stops it on a signal, and resumes it.
class Transient : public Simulation {
public:
  void check(const Context &context) final;

  /// If a step fails or a signal arrives, writes a checkpoint and the summary, and then throws.
  Results run(const Context &context, Output &output) final;

  /// The system of the first Newton iteration of the last step. Throws InputError if its unknowns
  /// are not those of space().
  fem::System typical_system(const Context &context) final;

  void attach(std::unique_ptr<Companion> its_companion) { companion = std::move(its_companion); }

protected:
  /// Throws InputError for data that are out of range in the first step, and warns of doubtful
  /// ones. Solves nothing.
  virtual void check_data(results::Log &log) = 0;

  /// Throws InputError if the run cannot go on from this state, which other physics have led to.
  virtual void check_other_physics(const solvers::TimeState &) {}

  /// The number of unknowns, if they are those of a subspace of space(). It is empty otherwise.
  virtual std::optional<GlobalIndex> n_reduced_dofs() const { return std::nullopt; }

  /// Must return the same object each time.
  virtual solvers::TimeEquation &equation() = 0;

  virtual Observables observables() = 0;

  /// Adds the problem's own entries to those of the summary, which already have `transient`, and
  /// logs them. The cycle is empty unless there is a Time/Period and the history holds a cycle.
  virtual void summarise(const solvers::TimeState &state, const results::Table &history,
                         const std::optional<solvers::Cycle> &cycle, results::Json &entries,
                         results::Log &log) = 0;

private:
  void check_all_data(results::Log &log);

  std::unique_ptr<Companion> companion; ///< may be null
};

} // namespace curlew::driver
