#include <curlew/fem/data.h>
#include <curlew/fem/functionals.h>
#include <curlew/problems/run_output.h>
#include <curlew/problems/transient/checkpoint.h>
#include <curlew/results/files.h>

namespace curlew::problems {

void start_output(MPI_Comm comm, const input::Parameters &parameters,
                  const input::CommandLine &command, results::Log &log)
{
  const std::filesystem::path folder = command.output;
  results::create_folder(comm, folder);
  results::write_file(comm, folder / "parameters.prm", parameters.as_used);
  if (parallel::rank(comm) == 0) {
    std::error_code absent;
    std::filesystem::remove(folder / "summary.json", absent);
    if (!command.resume)
      std::filesystem::remove(checkpoint_file(folder), absent);
  }
  log.open(folder / "log.txt",
           command.resume ? results::Log::Mode::append : results::Log::Mode::replace);
}

results::Summary summarise_solution(const fem::Space &space, const fem::Field &solution,
                                    const input::Settings &settings, double time)
{
  results::Summary summary;
  summary.cells = space.mesh().sizes.cells;
  summary.dofs = space.n_dofs();
  summary.subdomains = space.mesh().n_subdomains;
  summary.order = settings.order;
  summary.work = fem::work(space, solution, fem::vector_function(settings.source, time));
  if (settings.exact_solution) {
    const fem::Errors errors =
        fem::errors(space, solution, fem::vector_function(*settings.exact_solution, time));
    summary.errors = {errors.l2, errors.curl};
  }
  return summary;
}

void finish_output(MPI_Comm comm, const std::filesystem::path &folder, results::Summary summary,
                   const results::Timings &timings, results::Log &log)
{
  summary.usage = timings.usage(comm);
  results::write_summary(comm, folder, summary);
  log.info("Summary: {}\n\n{}", (folder / "summary.json").string(),
           results::usage_table(summary.usage));
  log.check();
}

} // namespace curlew::problems
