#pragma once

#include <curlew/input/location.h>
#include <curlew/input/table.h>

#include <mpi.h>

#include <functional>
#include <string>
#include <string_view>

namespace curlew::input {

/// The bytes of a small file, which only the first rank reads. Reading stops one byte beyond
/// limits::file_bytes, so that the caller can refuse a file that is too large. Collective. If the
/// file cannot be read, throws InputError with the message that `complaint` makes of the reason.
std::string read_file(MPI_Comm comm, const std::string &file,
                      const std::function<std::string(std::string_view reason)> &complaint);

/// The table in a file that a key names. Collective; throws InputError.
Table read_table(MPI_Comm comm, const std::string &file, const Location &key);

} // namespace curlew::input
