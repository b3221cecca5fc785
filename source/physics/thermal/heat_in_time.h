#pragma once

#include "coupling.h"

#include <curlew/driver/transient.h>

#include <deque>

namespace curlew::physics::thermal {

/// Steps the heat equation beside a field.
///
/// A step extrapolates the conditions, solves for the field under them, and gives its losses to the
/// heat equation. The distance from the extrapolation is the estimate of the error, so that one
/// round is mostly enough for a step that is short enough. Every round conserves the energy.
class HeatInTime : public driver::Companion {
public:
  /// `edges` is the space of the field, which must live while steps are taken. `frequency` is that
  /// of a phasor, in Hz.
  HeatInTime(std::shared_ptr<Coupling> coupling, const fem::Space &edges,
             const driver::Context &context, std::optional<double> frequency = {});

  std::vector<solvers::Drive> drives() const override { return coupling->body.drives(); }
  void start(const solvers::NamedState &saved, double time) override;
  std::optional<double> solve_step(const solvers::StepControl::Step &step,
                                   const FieldSolve &solve_field) override;
  void accept(const solvers::StepControl::Step &step) override;
  solvers::NamedState state() const override;

  void check_data(results::Log &log) override;
  driver::Observables extend(driver::Observables observables) override;
  void summarise(const results::Table &history, results::Json &entries, results::Log &log) override;

private:
  struct Level {
    double time = 0;
    Conditions found;

    /// The conditions that the laws of the field saw. The flux in later steps depends on them.
    Conditions shown;

    double cooled = 0; ///< the heat that has left through the surfaces since t = 0, in J
  };

  bool flux_depends_on_past() const;
  void show_past();
  Conditions extrapolate(int n_levels, double time) const;
  HeatStep heat_step(const solvers::StepControl::Step &step) const;
  results::Table row() const;

  std::shared_ptr<Coupling> coupling;
  const fem::Space &edges;
  const driver::Context context;
  std::optional<double> frequency;
  EffectsOf effects_of;

  std::deque<Level> levels; ///< the latest three, the latest first
  int n_smooth = 1;         ///< how many of them lie since the start or the last jump
  Range range;              ///< of all temperatures so far, found or given
  double repeated_rounds = 0;
  fem::Field latest; ///< the first level's T, at an address that does not change
  Level trial;       ///< of the step that was last solved
};

} // namespace curlew::physics::thermal
