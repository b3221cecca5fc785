#pragma once

#include <curlew/results/log.h>
#include <curlew/results/resources.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace curlew::results {
class FolderLock;
struct Summary;
struct Table;
} // namespace curlew::results

namespace curlew::driver {

struct Case;
class Claims;

/// Where the command line sends a run's files.
struct Destination {
  std::filesystem::path folder;
  bool resume = false;
  bool overwrite = false; ///< a new run may replace a checkpoint

  /// The files that the case was read from. The run leaves them alone, wherever they lie.
  std::vector<std::string> parameter_files{};
};

std::filesystem::path checkpoint_file(const std::filesystem::path &folder);

/// Writes the files with which every kind of run starts and ends. Without a destination it writes
/// nothing. All functions that touch files are collective. While this object lives, no other run
/// can use its folder, and it replaces no file there but Curlew's own.
class Output {
public:
  /// What becomes of the results of an earlier run in the folder.
  enum class Earlier {
    replaced_at_once,
    kept_until_the_end ///< so that they stay whole if this run cannot write all its files
  };

  /// Throws InputError if another run is using the folder, if a file of the user's there has the
  /// name of a result, or if a new run finds a checkpoint that it may not overwrite. The case and
  /// the log must outlive the output.
  Output(MPI_Comm comm, std::optional<Destination> destination, const Case &to_solve,
         results::Log &log);
  Output(const Output &) = delete;
  Output &operator=(const Output &) = delete;
  ~Output();

  bool has_folder() const { return !place.folder.empty(); }
  bool resumes() const { return place.resume; }

  /// Throws InputError if the run is to be resumed. A problem without time calls this.
  void refuse_to_resume() const;

  /// Whether the folder has the summary of an earlier run.
  bool has_summary() const;

  const Case &to_solve() const { return the_case; }

  /// The files belong in target(), and are written in drafts() until finish(). The two differ only
  /// while earlier results are being kept.
  const std::filesystem::path &target() const { return place.folder; }
  const std::filesystem::path &drafts() const { return draft_folder; }

  /// Creates the folder of the drafts, with parameters.prm and log.txt. It removes an earlier
  /// summary there, and an earlier checkpoint unless the run resumes it, so that the folder
  /// describes only this run. Only the first call has an effect.
  void start(Earlier earlier);

  /// Writes the table as `stem`.csv among the drafts. If the file already has the first `n_written`
  /// rows, the others are appended.
  void write_table(const std::string &stem, const results::Table &table,
                   std::size_t n_written = 0) const;

  /// Warns of each table that has been asked for values beyond its data. Only the first call has an
  /// effect.
  void warn_of_tables();

  /// Adds the warnings, the times and the memory to the summary, and writes it. Then ends the log
  /// with the times and the memory, and moves the drafts to the target.
  void finish(results::Summary &summary, const results::Timings &timings);

private:
  void take_folder();
  void protect_users_files() const;
  void make_separate_draft_folder();
  void remove_summary(const std::filesystem::path &folder) const;
  void remove_checkpoint_and_log(const std::filesystem::path &folder) const;

  MPI_Comm comm;
  Destination place;
  std::filesystem::path draft_folder;
  const Case &the_case;
  results::Log &log;
  std::unique_ptr<const Claims> claims;
  std::unique_ptr<results::FolderLock> lock; ///< held by the first rank
  bool has_taken_folder = false;
  bool has_started = false;
  bool has_warned_of_tables = false;
};

} // namespace curlew::driver
