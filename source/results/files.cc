#include "open_file.h"

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>
#include <curlew/results/own_files.h>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>
#include <vector>

namespace curlew::results {
namespace {

namespace fs = std::filesystem;

/// No file of a user's ends like this, whereas one might end in ".partial".
constexpr const char *draft_suffix = ".curlew-draft";

} // namespace

void create_folder(MPI_Comm comm, const fs::path &folder)
{
  parallel::on_first_rank(comm, [&] {
    std::error_code code;
    fs::create_directories(folder, code);
    if (code)
      throw write_error(folder, code.value());
    if (access(folder.c_str(), W_OK | X_OK) != 0)
      throw write_error(folder, errno);
  });
}

bool file_exists(MPI_Comm comm, const fs::path &file)
{
  std::error_code unreadable;
  return parallel::any(comm, parallel::rank(comm) == 0 && fs::exists(file, unreadable));
}

void remove_own_files(MPI_Comm comm, const fs::path &folder)
{
  parallel::on_first_rank(comm, [&] {
    std::error_code code;
    for (const std::string &name : find_result_names(folder)) {
      if (is_own_file(folder, name))
        fs::remove(folder / name, code);
      if (code)
        throw write_error(folder / name, code.value());
    }
    for (const fs::directory_entry &entry : fs::directory_iterator(folder, code))
      if (entry.path().extension() == draft_suffix)
        fs::remove(entry.path(), code);
    rmdir(folder.c_str());
  });
}

void move_own_files(MPI_Comm comm, const fs::path &from, const fs::path &to,
                    const std::string &last)
{
  parallel::on_first_rank(comm, [&] {
    std::vector<std::string> names = find_result_names(from);
    std::partition(names.begin(), names.end(),
                   [&](const std::string &name) { return name != last; });
    std::error_code code;
    for (const std::string &name : names) {
      if (is_own_file(from, name))
        fs::rename(from / name, to / name, code);
      if (code)
        throw write_error(to / name, code.value());
    }
    rmdir(from.c_str());
  });
}

void replace_file(MPI_Comm comm, const fs::path &file, const DraftAction &write,
                  const DraftAction &verify)
{
  const fs::path draft = fs::path(file).concat(draft_suffix);
  std::error_code code;
  try {
    parallel::on_first_rank(comm, [&] { const OpenFile empty(draft, file, O_CREAT | O_TRUNC); });
    parallel::collectively(comm, [&] { write(draft); });
    parallel::on_first_rank(comm, [&] { OpenFile(draft, file).flush(); });
    if (verify)
      parallel::collectively(comm, [&] { verify(draft); });
    parallel::on_first_rank(comm, [&] {
      fs::rename(draft, file, code);
      if (code)
        throw write_error(file, code.value());
    });
  } catch (...) {
    if (parallel::rank(comm) == 0)
      fs::remove(draft, code);
    throw;
  }
}

void write_shared_file(MPI_Comm comm, const fs::path &file, std::string_view part,
                       const DraftAction &verify)
{
  write_shared_file(comm, file, std::span(&part, 1), verify);
}

void write_shared_file(MPI_Comm comm, const fs::path &file,
                       std::span<const std::string_view> stretches, const DraftAction &verify)
{
  GlobalIndex size = 0;
  for (const std::string_view stretch : stretches)
    size += std::ssize(stretch);
  const GlobalIndex start = parallel::sum_below(comm, size);
  const auto write = [&](const fs::path &draft) {
    if (size == 0)
      return;
    OpenFile output(draft, file);
    for (GlobalIndex offset = start; const std::string_view stretch : stretches)
      output.write_shared(stretch, std::exchange(offset, offset + std::ssize(stretch)));
    output.flush();
  };
  const auto read_back = [&](const fs::path &draft) {
    const auto is_there = [&, offset = start](std::string_view stretch) mutable {
      return OpenFile(draft, file)
          .holds(stretch, std::exchange(offset, offset + std::ssize(stretch)));
    };
    parallel::collectively(comm, [&] {
      if (size > 0 && !std::all_of(stretches.begin(), stretches.end(), is_there))
        throw Error(fmt::format("cannot write {}: the file system does not return what was "
                                "written.\nAn earlier file of that name is left as it is. Choose "
                                "a folder on another file system with --output.",
                                file.string()));
    });
    verify(draft);
  };
  replace_file(comm, file, write, verify ? read_back : DraftAction());
}

void write_file(MPI_Comm comm, const fs::path &file, std::string_view text)
{
  replace_file(comm, file, [&](const fs::path &draft) {
    if (parallel::rank(comm) != 0)
      return;
    const OpenFile output(draft, file);
    output.write(text, 0);
    output.flush();
  });
}

void append_to_file(MPI_Comm comm, const fs::path &file, std::string_view text)
{
  parallel::on_first_rank(comm, [&] { OpenFile(file, file).append(text); });
}

void flush_file(MPI_Comm comm, const fs::path &file)
{
  parallel::on_first_rank(comm, [&] { OpenFile(file, file).flush(); });
}

} // namespace curlew::results
