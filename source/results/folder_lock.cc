#include "open_file.h"

#include <curlew/results/folder_lock.h>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace curlew::results {
namespace {

/// Locks the whole file, also against other machines if the file system is shared. Returns zero, or
/// the value of errno.
int lock_whole_file(int descriptor)
{
  struct flock whole = {};
  whole.l_type = F_WRLCK;
  return fcntl(descriptor, F_OFD_SETLK, &whole) == 0 ? 0 : errno;
}

/// A run removes its lock file as it ends, so another may have locked a file that has no name now.
bool still_has_name(int descriptor, const std::filesystem::path &file)
{
  struct stat opened = {}, named = {};
  return fstat(descriptor, &opened) == 0 && stat(file.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

} // namespace

FolderLock::FolderLock(const std::filesystem::path &folder) : file(folder / ".curlew-lock")
{
  constexpr int flags = O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW;
  descriptor = open(file.c_str(), flags | O_EXCL, 0666);
  const bool is_new = descriptor >= 0;
  if (!is_new)
    descriptor = open(file.c_str(), flags, 0666);
  if (descriptor < 0)
    throw write_error(folder, errno);

  // Where the file system has no locks, the run that created the file holds the folder.
  const int fault = lock_whole_file(descriptor);
  const bool lacks_locks = fault != 0 && fault != EAGAIN && fault != EACCES;
  if (lacks_locks ? is_new : fault == 0 && still_has_name(descriptor, file))
    return;
  close(descriptor);
  if (lacks_locks)
    throw InputError(fmt::format(
        "another run is writing into {}, or one was killed there. This file system has no locks "
        "that would tell which.\nIf no run is going, remove {}. Otherwise choose another folder "
        "with --output.",
        folder.string(), file.string()));
  throw InputError(fmt::format("another run is writing into {}.\nWait until it ends, or choose "
                               "another folder with --output.",
                               folder.string()));
}

FolderLock::~FolderLock()
{
  unlink(file.c_str());
  close(descriptor);
}

} // namespace curlew::results
