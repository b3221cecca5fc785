#pragma once

#include <curlew/results/log.h>
#include <curlew/results/resources.h>

#include <filesystem>
#include <optional>

namespace curlew::results {
struct Summary;
}

namespace curlew::driver {

/// Where the command line sends a run's files.
struct Destination {
  std::filesystem::path folder;
  bool resume = false;
  bool overwrite = false; ///< a new run may replace a checkpoint
};

std::filesystem::path checkpoint_file(const std::filesystem::path &folder);

/// What every kind of run writes first and last. Without a destination it writes nothing. All
/// functions that touch files are collective.
class Output {
public:
  /// What becomes of the results of an earlier run in the folder.
  enum class Earlier {
    replaced_at_once,
    kept_until_the_end ///< and so stay whole if this run cannot write all of its own
  };

  /// Throws InputError if a new run would write into a folder that holds a checkpoint, unless it
  /// may overwrite that. The log must outlive the output.
  Output(MPI_Comm comm, std::optional<Destination> destination, std::string parameters,
         results::Log &log);

  bool has_folder() const { return !place.folder.empty(); }
  bool resumes() const { return place.resume; }
  void refuse_to_resume() const; ///< for a problem without time; throws InputError
  bool has_summary() const;      ///< of an earlier run
  const std::string &parameters() const { return as_used; }

  /// Where the files belong, and where they are written until finish().
  const std::filesystem::path &target() const { return place.folder; }
  const std::filesystem::path &drafts() const { return draft_folder; }

  /// Creates the drafts' folder with parameters.prm and log.txt. From here on that describes this
  /// run: no earlier summary may pass for its own, nor a checkpoint unless the run resumes it.
  /// Only the first call acts.
  void start(Earlier earlier);

  /// Adds the time and the memory taken to the summary, writes it, and ends the log with them. Then
  /// moves the drafts to the target.
  void finish(results::Summary &summary, const results::Timings &timings);

private:
  MPI_Comm comm;
  Destination place;
  std::filesystem::path draft_folder;
  std::string as_used;
  results::Log &log;
  bool has_started = false;
};

} // namespace curlew::driver
