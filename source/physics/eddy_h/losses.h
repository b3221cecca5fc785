#pragma once

#include "step_equation.h"

#include <curlew/driver/transient.h>

/// What is measured of each step, and the losses that follow. All functions are collective.
namespace curlew::physics::eddy_h {

class Losses {
public:
  /// The references must outlive the object.
  Losses(const fem::Space &space, const Media &media, const Settings &settings,
         StepEquation &equation);

  /// The applied field if it is uniform; each material's power and moment; and then, for the loop,
  /// the total moment.
  std::vector<std::string> columns() const;
  std::size_t n_total_columns() const { return is_field_uniform ? 3 : 0; }

  /// Of the step that the equation was last solved for.
  std::vector<double> measure(const solvers::TimeState &state) const;

  /// Adds `energy`, and `loss_per_cycle` if there is a cycle. Logs
  /// them, and warns if the air has a part in them. `has_loop` says that only the outer boundary
  /// feeds them, where the field is imposed.
  void summarise(const solvers::TimeState &state, const results::Table &history,
                 const std::optional<solvers::Cycle> &cycle, bool has_loop, results::Json &entries,
                 results::Log &log) const;

private:
  std::optional<double> loop_area(const solvers::TimeState &state, const results::Table &history,
                                  double from) const;
  std::optional<double> loop_of_currents(const solvers::TimeState &state,
                                         const results::Table &history, char axis,
                                         double from) const;
  void warn_of_air(const fem::Field &H, std::span<const double> heat, results::Log &log) const;

  const fem::Space &space;
  const Media &media;
  const Settings &settings;
  StepEquation &equation;
  mutable fem::CellValues values;
  const std::vector<std::string> &names; ///< of the materials
  bool is_field_uniform;
};

} // namespace curlew::physics::eddy_h
