#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <vector>

namespace curlew::results {
namespace {

namespace fs = std::filesystem;

Error write_error(const fs::path &file, int code)
{
  const bool full = code == ENOSPC || code == EDQUOT || code == EFBIG;
  return Error{fmt::format("cannot write {}: {}.\n{}", file.string(),
                           std::generic_category().message(code),
                           full ? "Free some space, or choose another folder with --output."
                                : "Choose a folder that all ranks can write to with --output.")};
}

/// A file open for writing. Streams would hide the cause of a failure, and cannot wait for the
/// disk.
class OpenFile {
public:
  /// Messages name `target`, the file that the user knows.
  OpenFile(const fs::path &file, fs::path target, int flags = 0)
      : name(std::move(target)), descriptor(open(file.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666))
  {
    if (descriptor < 0)
      throw write_error(name, errno);
  }
  OpenFile(const OpenFile &) = delete;
  OpenFile &operator=(const OpenFile &) = delete;
  ~OpenFile() { close(descriptor); }

  void write(std::string_view bytes, off_t offset) const
  {
    while (!bytes.empty()) {
      const ssize_t written = pwrite(descriptor, bytes.data(), bytes.size(), offset);
      if (written >= 0) {
        bytes.remove_prefix(written);
        offset += written;
      } else if (errno != EINTR)
        throw write_error(name, errno);
    }
  }

  void append(std::string_view bytes) const
  {
    const off_t end = lseek(descriptor, 0, SEEK_END);
    try {
      write(bytes, end);
    } catch (const Error &) {
      [[maybe_unused]] const int status = ftruncate(descriptor, end);
      throw;
    }
  }

  /// Waits for the disk. Network file systems report a full one only here.
  void flush() const
  {
    if (fsync(descriptor) != 0 && errno != EINVAL)
      throw write_error(name, errno);
  }

private:
  fs::path name;
  int descriptor;
};

void on_first_rank(MPI_Comm comm, const std::function<void()> &work)
{
  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) == 0)
      work();
  });
}

} // namespace

void create_folder(MPI_Comm comm, const fs::path &folder)
{
  on_first_rank(comm, [&] {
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

void remove_folder(MPI_Comm comm, const fs::path &folder)
{
  on_first_rank(comm, [&] {
    std::error_code code;
    fs::remove_all(folder, code);
    if (code)
      throw write_error(folder, code.value());
  });
}

void move_files(MPI_Comm comm, const fs::path &from, const fs::path &to, const fs::path &last)
{
  on_first_rank(comm, [&] {
    std::vector<fs::path> files(fs::directory_iterator(from), {});
    std::partition(files.begin(), files.end(),
                   [&](const fs::path &file) { return file.filename() != last; });
    std::error_code code;
    for (const fs::path &file : files) {
      fs::rename(file, to / file.filename(), code);
      if (code)
        throw write_error(to / file.filename(), code.value());
    }
    fs::remove(from, code);
  });
}

void replace_file(MPI_Comm comm, const fs::path &file,
                  const std::function<void(const fs::path &draft)> &write)
{
  const fs::path draft = fs::path(file).concat(".partial");
  std::error_code code;
  try {
    on_first_rank(comm, [&] { const OpenFile empty(draft, file, O_CREAT | O_TRUNC); });
    parallel::collectively(comm, [&] { write(draft); });
    on_first_rank(comm, [&] {
      OpenFile(draft, file).flush();
      fs::rename(draft, file, code);
      if (code)
        throw write_error(file, code.value());
    });
  } catch (const Error &) {
    if (parallel::rank(comm) == 0)
      fs::remove(draft, code);
    throw;
  }
}

void write_shared_file(MPI_Comm comm, const fs::path &file, std::string_view part)
{
  const GlobalIndex offset = parallel::sum_below(comm, std::ssize(part));
  replace_file(comm, file, [&](const fs::path &draft) {
    if (part.empty())
      return;
    const OpenFile output(draft, file);
    output.write(part, offset);
    output.flush();
  });
}

void write_file(MPI_Comm comm, const fs::path &file, std::string_view text)
{
  write_shared_file(comm, file, parallel::rank(comm) == 0 ? text : std::string_view());
}

void append_to_file(MPI_Comm comm, const fs::path &file, std::string_view text)
{
  on_first_rank(comm, [&] { OpenFile(file, file).append(text); });
}

void flush_file(MPI_Comm comm, const fs::path &file)
{
  on_first_rank(comm, [&] { OpenFile(file, file).flush(); });
}

} // namespace curlew::results
