#include <curlew/driver/output.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>
#include <curlew/results/summary.h>

#include <utility>

namespace curlew::driver {
namespace {

constexpr const char *summary_name = "summary.json";

/// Removes what would make a folder pass for that of a finished or a resumable run.
void disown(MPI_Comm comm, const std::filesystem::path &folder, bool keep_checkpoint)
{
  if (parallel::rank(comm) != 0)
    return;
  std::error_code absent;
  std::filesystem::remove(folder / summary_name, absent);
  if (!keep_checkpoint)
    std::filesystem::remove(checkpoint_file(folder), absent);
}

} // namespace

std::filesystem::path checkpoint_file(const std::filesystem::path &folder)
{
  return folder / "checkpoint.bin";
}

Output::Output(MPI_Comm communicator, std::optional<Destination> destination,
               std::string parameters, results::Log &the_log)
    : comm(communicator), place(std::move(destination).value_or(Destination())),
      draft_folder(place.folder), as_used(std::move(parameters)), log(the_log)
{
  if (has_folder() && !place.resume && !place.overwrite &&
      results::file_exists(comm, checkpoint_file(target())))
    throw InputError(fmt::format("{} holds the checkpoint of an earlier run.\nGo on with it by "
                                 "--resume, replace it by --overwrite, or choose another folder "
                                 "with --output.",
                                 target().string()));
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

void Output::start(Earlier earlier)
{
  if (std::exchange(has_started, true) || !has_folder())
    return;
  if (earlier == Earlier::kept_until_the_end && has_summary()) {
    draft_folder /= "run.partial";
    results::remove_folder(comm, drafts());
  }
  results::create_folder(comm, drafts());
  results::write_file(comm, drafts() / "parameters.prm", as_used);
  disown(comm, drafts(), resumes());
  log.open(drafts() / "log.txt",
           resumes() ? results::Log::Mode::append : results::Log::Mode::replace);
}

void Output::finish(results::Summary &summary, const results::Timings &timings)
{
  summary.usage = timings.usage(comm);
  if (!has_folder())
    return;
  results::write_summary(comm, drafts(), summary);
  log.info("Summary: {}\n\n{}", (target() / summary_name).string(),
           results::usage_table(summary.usage));
  log.check();
  if (drafts() != target()) {
    disown(comm, target(), false);
    results::move_files(comm, drafts(), target(), summary_name);
  }
}

} // namespace curlew::driver
