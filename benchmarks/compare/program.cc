#include "program.h"

#include <curlew/driver/threads.h>
#include <curlew/input/command_line.h>
#include <curlew/linalg/process.h>
#include <curlew/parallel/errors.h>
#include <curlew/physics/table.h>

#include <fmt/format.h>

#include <iostream>

namespace curlew::benchmark {

int run_program(int argc, char **argv, Comparison &compare)
{
  driver::keep_to_one_thread();
  MPI_Init(&argc, &argv);
  linalg::use_huge_pages();
  MPI_Comm comm = MPI_COMM_WORLD;
  try {
    if (argc < 3)
      throw InputError(fmt::format("usage: {} SOLVER FILE.prm [--set KEY=VALUE]...", argv[0]));
    const input::CommandLine command = input::parse_command_line(argc - 1, argv + 1);
    driver::Case to_solve = driver::read_case(
        input::read_document(comm, command.file, command.overrides), physics::kinds());
    const std::string members = compare(comm, argv[1], to_solve);
    if (parallel::rank(comm) == 0)
      std::cout << fmt::format(R"({{"format": 1, "ranks": {}, {}}})", parallel::size(comm), members)
                << std::endl;
  } catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    MPI_Abort(comm, 1);
  }
  MPI_Finalize();
  return 0;
}

double seconds_of(MPI_Comm comm, const std::function<void()> &work)
{
  MPI_Barrier(comm);
  const double start = MPI_Wtime();
  work();
  return parallel::max(comm, MPI_Wtime() - start);
}

} // namespace curlew::benchmark
