#include "open_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

namespace curlew::results {
namespace {

int open_or_throw(const std::filesystem::path &file, const std::filesystem::path &name, int flags)
{
  const int descriptor = open(file.c_str(), O_RDWR | O_CLOEXEC | flags, 0666);
  if (descriptor < 0)
    throw write_error(name, errno);
  return descriptor;
}

/// The lock lasts until the file is closed.
bool lock_range(int descriptor, off_t offset, off_t length)
{
  struct flock range = {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  range.l_start = offset;
  range.l_len = length;
  return fcntl(descriptor, F_SETLK, &range) == 0;
}

} // namespace

Error write_error(const std::filesystem::path &file, int code)
{
  const bool full = code == ENOSPC || code == EDQUOT || code == EFBIG;
  return Error{fmt::format("cannot write {}: {}.\n{}", file.string(),
                           std::generic_category().message(code),
                           full ? "Free some space, or choose another folder with --output."
                                : "Choose a folder that all ranks can write to with --output.")};
}

OpenFile::OpenFile(std::filesystem::path file, std::filesystem::path target, int flags)
    : path(std::move(file)), name(std::move(target)), descriptor(open_or_throw(path, name, flags))
{
}

OpenFile::~OpenFile()
{
  close(descriptor);
}

void OpenFile::write(std::string_view bytes, off_t offset) const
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

// Linux's NFS client widens a write to whole pages, and so overwrites what another machine has put
// there. It does not do so if part of the file is locked, or if writes are synchronous. Synchronous
// writes are slower, and so are used only on file systems without locks.
void OpenFile::write_shared(std::string_view bytes, off_t offset)
{
  if (bytes.empty())
    return; // a lock of no length would reach to the end of the file
  if (!synchronous && !lock_range(descriptor, offset, std::ssize(bytes))) {
    flush();
    close(std::exchange(descriptor, open_or_throw(path, name, O_DSYNC)));
    synchronous = true;
  }
  write(bytes, offset);
}

void OpenFile::append(std::string_view bytes) const
{
  const off_t end = lseek(descriptor, 0, SEEK_END);
  try {
    write(bytes, end);
  } catch (const Error &) {
    [[maybe_unused]] const int status = ftruncate(descriptor, end);
    throw;
  }
}

void OpenFile::flush() const
{
  if (fsync(descriptor) != 0 && errno != EINVAL)
    throw write_error(name, errno);
}

bool OpenFile::holds(std::string_view bytes, off_t offset) const
{
  // The whole file is dropped, because a page that a range covers only in part would stay cached.
  posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
  std::string block(std::min<std::size_t>(bytes.size(), 1 << 20), '\0');
  while (!bytes.empty()) {
    const ssize_t count =
        pread(descriptor, block.data(), std::min(block.size(), bytes.size()), offset);
    if (count < 0 && errno == EINTR)
      continue;
    if (count <= 0 || !bytes.starts_with(std::string_view(block).substr(0, count)))
      return false;
    bytes.remove_prefix(count);
    offset += count;
  }
  return true;
}

} // namespace curlew::results
