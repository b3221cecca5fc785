#pragma once

#include <curlew/parallel/collectives.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace curlew::testing {

/// An empty folder that all ranks share for the length of a test. Collective.
class ScratchFolder {
public:
  ScratchFolder()
  {
    std::string name = (std::filesystem::temp_directory_path() / "curlew-XXXXXX").string();
    if (parallel::rank(MPI_COMM_WORLD) == 0 && mkdtemp(name.data()) == nullptr)
      std::abort();
    parallel::broadcast(MPI_COMM_WORLD, name);
    path = name;
  }
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder()
  {
    MPI_Barrier(MPI_COMM_WORLD);
    std::error_code ignored;
    if (parallel::rank(MPI_COMM_WORLD) == 0)
      std::filesystem::remove_all(path, ignored);
  }

  /// A file's content, once all ranks have come this far. Collective.
  std::string read(const std::filesystem::path &file) const
  {
    MPI_Barrier(MPI_COMM_WORLD);
    std::ostringstream content;
    content << std::ifstream(path / file).rdbuf();
    MPI_Barrier(MPI_COMM_WORLD);
    return content.str();
  }

  /// Whether a file is there, once all ranks have come this far. Collective.
  bool holds(const std::filesystem::path &file) const
  {
    MPI_Barrier(MPI_COMM_WORLD);
    const bool found = std::filesystem::exists(path / file);
    MPI_Barrier(MPI_COMM_WORLD);
    return found;
  }

  std::filesystem::path path;
};

} // namespace curlew::testing
