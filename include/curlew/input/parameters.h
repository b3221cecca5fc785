#pragma once

#include <curlew/input/settings.h>

#include <mpi.h>

#include <string>
#include <string_view>
#include <vector>

namespace curlew::input {

/// A parameter file, read and checked.
struct Parameters {
  Settings settings;
  std::vector<std::string> warnings; ///< whole sentences, without a leading "warning:"
  std::string as_used;               ///< every value, as a file that runs from any folder
};

/// Reads a .prm or JSON file and then the overrides, such as "Solver/Tolerance=1e-8". Only rank 0
/// touches the disk. Collective; throws InputError on all ranks.
Parameters read_parameters(MPI_Comm comm, const std::string &file,
                           const std::vector<std::string> &overrides = {});

/// The same for a file's content, on one rank and without `include`. Paths are relative to `file`.
Parameters parse_parameters(std::string_view content, const std::string &file = "input.prm",
                            const std::vector<std::string> &overrides = {});

/// A parameter file with every key, its meaning and its default.
std::string default_parameters();

/// The tables of docs/parameters.md.
std::string parameter_reference();

} // namespace curlew::input
