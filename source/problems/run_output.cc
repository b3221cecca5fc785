#include <curlew/fem/data.h>
#include <curlew/fem/functionals.h>
#include <curlew/parallel/errors.h>
#include <curlew/problems/run_output.h>
#include <curlew/problems/transient/checkpoint.h>
#include <curlew/results/files.h>

namespace curlew::problems {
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

void guard_checkpoint(MPI_Comm comm, const input::CommandLine &command)
{
  if (!command.resume && !command.overwrite &&
      results::file_exists(comm, checkpoint_file(command.output)))
    throw InputError(fmt::format("{} holds the checkpoint of an earlier run.\nGo on with it by "
                                 "--resume, replace it by --overwrite, or choose another folder "
                                 "with --output.",
                                 command.output));
}

OutputFolder start_output(MPI_Comm comm, const input::Parameters &parameters,
                          const input::CommandLine &command, results::Log &log)
{
  OutputFolder folder{command.output, command.output};
  if (parameters.settings.problem == input::Problem::linear &&
      results::file_exists(comm, folder.target / summary_name)) {
    folder.drafts /= "run.partial";
    results::remove_folder(comm, folder.drafts);
  }
  results::create_folder(comm, folder.drafts);
  results::write_file(comm, folder.drafts / "parameters.prm", parameters.as_used);
  disown(comm, folder.drafts, command.resume);
  log.open(folder.drafts / "log.txt",
           command.resume ? results::Log::Mode::append : results::Log::Mode::replace);
  return folder;
}

results::Summary summarise_solution(const fem::Space &space, const fem::Field &solution,
                                    const input::Settings &settings, double time)
{
  results::Summary summary;
  summary.cells = space.mesh().sizes.cells;
  summary.dofs = space.n_dofs();
  summary.subdomains = space.mesh().n_subdomains;
  summary.order = settings.order;
  summary.method = settings.solver.method;
  summary.work = fem::work(space, solution, fem::vector_function(settings.source, time));
  if (settings.exact_solution) {
    const fem::Errors errors =
        fem::errors(space, solution, fem::vector_function(*settings.exact_solution, time));
    summary.errors = {errors.l2, errors.curl};
  }
  return summary;
}

void finish_output(MPI_Comm comm, const OutputFolder &folder, results::Summary summary,
                   const results::Timings &timings, results::Log &log)
{
  summary.usage = timings.usage(comm);
  results::write_summary(comm, folder.drafts, summary);
  log.info("Summary: {}\n\n{}", (folder.target / summary_name).string(),
           results::usage_table(summary.usage));
  log.check();
  if (folder.drafts != folder.target) {
    disown(comm, folder.target, false);
    results::move_files(comm, folder.drafts, folder.target, summary_name);
  }
}

} // namespace curlew::problems
