#include "claims.h"

#include <curlew/driver/output.h>
#include <curlew/input/table_function.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/checksums.h>
#include <curlew/results/csv.h>
#include <curlew/results/files.h>
#include <curlew/results/folder_lock.h>
#include <curlew/results/own_files.h>
#include <curlew/results/summary.h>
#include <curlew/results/touchstone.h>

#include <cassert>
#include <utility>

namespace curlew::driver {
namespace {

constexpr const char *summary_name = "summary.json";
constexpr const char *log_name = "log.txt";
constexpr const char *drafts_name = "run.partial";

} // namespace

std::filesystem::path checkpoint_file(const std::filesystem::path &folder)
{
  return folder / "checkpoint.bin";
}

Output::Output(MPI_Comm communicator, std::optional<Destination> destination, const Case &to_solve,
               results::Log &the_log)
    : comm(communicator), place(std::move(destination).value_or(Destination())),
      draft_folder(place.folder), the_case(to_solve), log(the_log),
      claims(std::make_unique<Claims>(to_solve, place))
{
  // A new folder is made only by start(), so that bad input leaves none.
  if (has_folder() && results::file_exists(comm, target()))
    take_folder();
}

Output::~Output() = default;

void Output::take_folder()
{
  parallel::on_first_rank(comm, [&] { lock = std::make_unique<results::FolderLock>(target()); });
  has_taken_folder = true;
  protect_users_files();
  if (!place.resume && !place.overwrite && results::file_exists(comm, checkpoint_file(target())))
    throw InputError(fmt::format("{} holds the checkpoint of an earlier run.\nGo on with it by "
                                 "--resume, replace it by --overwrite, or choose another folder "
                                 "with --output.",
                                 target().string()));
}

void Output::protect_users_files() const
{
  parallel::on_first_rank(comm, [&] {
    claims->require_own(target());
    for (const auto &copy : results::keep_edited_files(target(), claims->existing_files(target())))
      log.info("A result of an earlier run has been edited, and is kept as {}", copy.string());
  });
}

/// Without its summary, the folder cannot be taken for that of a finished run.
void Output::remove_summary(const std::filesystem::path &folder) const
{
  parallel::on_first_rank(comm, [&] {
    if (folder == target())
      results::forget_checksums(folder, claims->existing_files(folder));
    std::error_code absent;
    std::filesystem::remove(folder / summary_name, absent);
  });
}

/// The log is removed and not emptied, so that a hard link to it keeps its content.
void Output::remove_checkpoint_and_log(const std::filesystem::path &folder) const
{
  parallel::on_first_rank(comm, [&] {
    std::error_code absent;
    std::filesystem::remove(checkpoint_file(folder), absent);
    std::filesystem::remove(folder / log_name, absent);
  });
}

void Output::refuse_to_resume() const
{
  if (resumes())
    throw InputError("--resume continues a transient run, but this problem has no time. Leave the "
                     "option out.");
}

bool Output::has_summary() const
{
  return has_folder() && results::file_exists(comm, target() / summary_name);
}

void Output::make_separate_draft_folder()
{
  draft_folder /= drafts_name;
  parallel::on_first_rank(comm, [&] {
    if (is_symlink(drafts()) || claims->parameters_name(drafts()) != results::usual_parameters_name)
      throw InputError(fmt::format("{} is needed for the run's unfinished files, and holds files "
                                   "of yours.\nRename it, or choose another folder with --output.",
                                   drafts().string()));
    claims->require_own(drafts());
  });
  results::remove_own_files(comm, drafts());
  results::create_folder(comm, drafts());
}

void Output::start(Earlier earlier)
{
  if (std::exchange(has_started, true) || !has_folder())
    return;
  results::create_folder(comm, target());
  if (!has_taken_folder)
    take_folder();
  if (earlier == Earlier::kept_until_the_end && has_summary())
    make_separate_draft_folder();
  remove_summary(drafts());
  if (!resumes())
    remove_checkpoint_and_log(drafts());
  parallel::on_first_rank(comm, [&] {
    const std::string name = claims->parameters_name(target());
    results::write_file(MPI_COMM_SELF, drafts() / name, the_case.as_used);
    if (drafts() == target())
      results::record_checksums(target(), {&name, 1});
  });
  log.open(drafts() / log_name,
           resumes() ? results::Log::Mode::append : results::Log::Mode::replace);
}

void Output::write_table(const std::string &stem, const results::Table &table,
                         std::size_t n_written) const
{
  if (!has_folder())
    return;
  const std::string name = stem + ".csv";
  if (n_written == 0) {
    results::write_file(comm, drafts() / name, results::csv_text(table));
    assert(parallel::rank(comm) != 0 || results::is_own_file(drafts(), name));
    return;
  }
  std::string rows;
  for (const std::vector<double> &row : std::span(table.rows).subspan(n_written))
    rows += results::csv_row(row);
  results::append_to_file(comm, drafts() / name, rows);
}

void Output::warn_of_tables()
{
  if (std::exchange(has_warned_of_tables, true))
    return;
  for (const auto &table : the_case.tables)
    if (const std::string excursions = table->excursions(comm); !excursions.empty())
      log.warning(excursions);
}

void Output::finish(results::Summary &summary, const results::Timings &timings)
{
  warn_of_tables();
  summary.usage = timings.usage(comm);
  summary.warnings = log.warnings();
  if (!has_folder())
    return;
  if (const std::optional<results::Touchstone> file = results::touchstone_of(summary)) {
    results::write_file(comm, drafts() / file->name, file->text);
    log.info("Touchstone file: {}", (target() / file->name).string());
  }
  results::write_summary(comm, drafts(), summary);
  log.info("Summary: {}\n\n{}", (target() / summary_name).string(),
           results::usage_table(summary.usage));
  log.check();
  if (drafts() != target()) {
    protect_users_files();
    remove_summary(target());
    remove_checkpoint_and_log(target());
    results::move_own_files(comm, drafts(), target(), summary_name);
  }
  parallel::on_first_rank(
      comm, [&] { results::record_checksums(target(), claims->existing_files(target())); });
}

} // namespace curlew::driver
