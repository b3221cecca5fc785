#include <curlew/driver/run.h>
#include <curlew/driver/signals.h>
#include <curlew/driver/threads.h>
#include <curlew/input/command_line.h>
#include <curlew/linalg/process.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/physics/table.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <set>
#include <thread>

namespace {

using namespace curlew;

enum Status { done = 0, other_failure = 1, bad_input = 2, no_convergence = 3 };

struct Failure {
  Status status;
  std::string message;
};

void print(MPI_Comm comm, const std::string &text)
{
  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) == 0 && !(std::cout << text << std::flush))
      throw Error("cannot write to the standard output.");
  });
}

/// The parameter file, and those that it includes.
std::vector<std::string> files_of(const input::Document &document)
{
  std::set<std::string> files{document.file};
  for (const input::Statement &statement : document.statements)
    files.insert(statement.location.file);
  return {files.begin(), files.end()};
}

void run(MPI_Comm comm, int argc, const char *const *argv, results::Log &log)
{
  const input::CommandLine command = input::parse_command_line(argc, argv);
  if (command.action == input::Action::print)
    return print(comm, command.text);
  if (command.action == input::Action::print_defaults)
    return print(comm, driver::default_parameters(physics::kinds()));
  if (command.action == input::Action::print_reference)
    return print(comm, driver::parameter_reference(physics::kinds()));

  const input::Document document = input::read_document(comm, command.file, command.overrides);
  const driver::Case to_solve = driver::read_case(document, physics::kinds());
  log.info("Curlew {}: {}", input::version(), command.file);
  for (const std::string &warning : to_solve.warnings)
    log.warning(warning);

  if (command.action == input::Action::check)
    driver::check(comm, to_solve, log);
  else
    driver::run(comm, to_solve, log,
                {{command.output, command.resume, command.overwrite, files_of(document)}});
}

/// Describes the exception that is being handled.
Failure current_failure()
{
  try {
    throw;
  } catch (const InputError &error) {
    return {bad_input, error.what()};
  } catch (const ConvergenceError &error) {
    return {no_convergence, error.what()};
  } catch (const std::bad_alloc &) {
    return {other_failure, "out of memory. Use more machines, or a smaller problem."};
  } catch (const std::exception &error) {
    return {other_failure, error.what()};
  } catch (...) {
    return {other_failure, "a library failed without giving a reason."};
  }
}

/// Whether all ranks fail within a few seconds, as they do when an error is thrown collectively.
/// Higher ranks wait a little longer, so that if some ranks go on, only the lowest of the failed
/// ones prints its message.
bool all_ranks_fail(MPI_Comm failed)
{
  using namespace std::chrono_literals;
  const auto deadline =
      std::chrono::steady_clock::now() + 3s + std::min(parallel::rank(failed), 20) * 250ms;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failed, &request);
  for (int arrived = 0; std::chrono::steady_clock::now() < deadline;) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (arrived != 0)
      return true;
    std::this_thread::sleep_for(1ms);
  }
  return false;
}

/// Open MPI takes a quarter of a second to look for a fast network, which one machine does not
/// need. Without a launcher, it also starts a daemon for further ranks. The user's own settings
/// prevail.
void shorten_start_of_mpi()
{
  const auto value_of = [](const char *name) {
    const char *value = std::getenv(name);
    return std::string_view(value != nullptr ? value : "");
  };
  const std::string_view n_ranks = value_of("OMPI_COMM_WORLD_SIZE");
  const bool is_alone = std::ranges::all_of(
      std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"},
      [&](const char *name) { return value_of(name).empty(); });
  if (is_alone) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // All such runs would share one scratch folder, which one may remove while another makes it.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  }
  if (is_alone || (!n_ranks.empty() && n_ranks == value_of("OMPI_COMM_WORLD_LOCAL_SIZE")))
    setenv("OMPI_MCA_pml", "ob1", 0);
}

Status run_and_report(int argc, const char *const *argv)
{
  // The ranks that fail meet on this communicator, where no message of the others can interfere.
  MPI_Comm failed = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failed);
  results::Log log(MPI_COMM_WORLD);
  Status status = done;
  try {
    run(MPI_COMM_WORLD, argc, argv, log);
  } catch (...) {
    const Failure failure = current_failure();
    status = failure.status;
    const bool together = all_ranks_fail(failed);
    log.error(failure.message);
    if (!together) {
      if (const int rank = parallel::rank(failed); rank != 0)
        std::cerr << fmt::format("error on rank {}: {}\n", rank, failure.message);
      MPI_Abort(MPI_COMM_WORLD, status);
    }
  }
  MPI_Comm_free(&failed);
  return status;
}

} // namespace

int main(int argc, char **argv)
{
  // A closed pipe or a limit on file sizes then fails the write, and not the process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  driver::keep_to_one_thread();
  shorten_start_of_mpi();

  {
    // The threads that MPI starts inherit this mask, and so never take a signal to stop.
    const driver::HeldSignals held;
    MPI_Init(&argc, &argv);
  }
  linalg::use_huge_pages();
  const Status status = run_and_report(argc, argv);
  MPI_Finalize();
  return status;
}
