#pragma once

#include <curlew/driver/transient.h>
#include <curlew/results/probes.h>
#include <curlew/solvers/stepper.h>

namespace curlew::driver {

/// Keeps the history of a transient run and, if the output has a folder, its files: history,
/// probes, fields and checkpoint. All functions are collective.
class Recorder {
public:
  /// Touches no file. Throws InputError for a probe outside the mesh, and if the earlier part of
  /// the run had other columns. The references must outlive the recorder.
  Recorder(const Output &output, const fem::Space &space, const Settings &settings,
           const solvers::Stepper &stepper, Observables observables, solvers::Record earlier);

  /// Takes the files back to the stepper's time. This removes whatever a killed run wrote after its
  /// last checkpoint.
  void start();

  /// Adds the step that has just been taken, and a checkpoint if one is due.
  void add_step(const solvers::NewtonEffort &effort);

  /// Writes a checkpoint, unless this step has one.
  void save_checkpoint();

  const results::Table &history() const { return record.history; }

private:
  void choose_columns();
  std::vector<double> row(const solvers::NewtonEffort &effort) const;
  bool frame_is_due() const;
  bool checkpoint_is_due() const;
  void add_frame();
  void list_frames();
  void remove_later_frames() const;

  std::filesystem::path folder; ///< empty if no file is to be written
  const fem::Space &space;
  const Settings &settings;
  const solvers::Stepper &stepper;
  Observables observables;
  solvers::Record record;
  results::Probes probes;
  results::Series series;
  results::EncodedGeometry geometry; ///< shared by all frames
  std::optional<GlobalIndex> saved_step;
  results::Timings::Clock::time_point saved_at = results::Timings::Clock::now();
};

} // namespace curlew::driver
