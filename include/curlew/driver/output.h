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

/// What every kind of run writes first and last. Without a destination it writes nothing. All
/// functions that touch files are collective. While the output lives no other run can use its
/// folder, and it replaces no file there but Curlew's own.
class Output {
public:
  /// What becomes of the results of an earlier run in the folder.
  enum class Earlier {
    replaced_at_once,
    kept_until_the_end ///< and so stay whole if this run cannot write all of its own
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
  void refuse_to_resume() const; ///< for a problem without time; throws InputError
  bool has_summary() const;      ///< of an earlier run
  const Case &to_solve() const { return the_case; }

  /// Where the files belong, and where they are written until finish().
  const std::filesystem::path &target() const { return place.folder; }
  const std::filesystem::path &drafts() const { return draft_folder; }

  /// Creates the drafts' folder with parameters.prm and log.txt. From here on that describes this
  /// run: no earlier summary may pass for its own, nor a checkpoint unless the run resumes it.
  /// Only the first call acts.
  void start(Earlier earlier);

  /// Writes the table as `stem`.csv among the drafts. If the file already has the first `n_written`
  /// rows, the others are appended.
  void write_table(const std::string &stem, const results::Table &table,
                   std::size_t n_written = 0) const;

  /// Warns of each table that has been asked for values beyond its data. Only the first call
  /// acts.
  void warn_of_tables();

  /// Adds the warnings, the time and the memory taken to the summary, writes it, and ends the log
  /// with the last two. Then moves the drafts to the target.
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
