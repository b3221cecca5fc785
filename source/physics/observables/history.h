#pragma once

#include "meter.h"
#include "row.h"

#include <curlew/results/summary.h>
#include <curlew/solvers/history.h>

namespace curlew::physics::observables {

/// The currents and voltages of the coils and their circuits at the end of a step.
using Terminals = circuits::Reading<double>;

/// The rows of a transient run's history, and the losses that follow from them. All functions are
/// collective.
class History {
public:
  /// The columns that only some formulations have.
  struct Columns {
    bool total_moment = false; ///< if the applied field is uniform
    bool magnetic_energy = true;
  };

  /// The references must outlive this.
  History(const device::Model &model, const fem::Space &space, Columns columns);

  std::vector<std::string> columns() const;

  /// Counts the last columns that a resumed history may lack. They are those of the total moment,
  /// which a checkpoint of format 1 does not have.
  std::size_t n_optional_columns() const;

  /// Whether a row needs the fields in the air for more than the magnetic energy.
  bool needs_flux() const { return optional_columns.total_moment; }

  /// Gives the row of one step. A caller who knows the magnetic energy may pass it, which spares
  /// the visit to the cells of the air.
  std::vector<double> measure(const Views &views, double time, const Terminals &terminals,
                              std::optional<double> energy = {});

  /// Adds `energy` to the summary's `transient`, and `loss_per_cycle` if there is a cycle, and logs
  /// them. The core losses are by material. Returns the Joule loss of each material: in one cycle
  /// if there is a cycle, and otherwise in the whole run.
  std::vector<double> summarise(const results::Table &history,
                                const std::optional<solvers::Cycle> &cycle,
                                const std::optional<std::vector<double>> &core_losses,
                                results::Json &entries, results::Log &log) const;

  /// Adds the area of the magnetisation loop to the loss per cycle, if the history has a loop. That
  /// area is the loss only if the applied field alone feeds it. The views are those of the last
  /// row.
  void add_loop(const results::Table &history, const solvers::Cycle &cycle, const Views &views,
                results::Json &entries, results::Log &log);

private:
  Row row_of(const Totals &totals, double time, const Terminals &terminals) const;
  std::optional<double> loop_of_currents(const results::Table &history, const Views &views,
                                         int axis, double from);

  const device::Model &model;
  Meter meter;
  bool is_field_uniform;
  Columns optional_columns;
};

} // namespace curlew::physics::observables
