#pragma once

#include <filesystem>

namespace curlew::results {

/// Keeps other runs out of a folder while it lives. It is a lock on a hidden file there, which the
/// system releases however the process ends. One rank takes it for all.
class FolderLock {
public:
  /// The folder must exist. Throws InputError if another run is using it, and Error if it cannot be
  /// written to.
  explicit FolderLock(const std::filesystem::path &folder);
  FolderLock(const FolderLock &) = delete;
  FolderLock &operator=(const FolderLock &) = delete;
  ~FolderLock();

private:
  std::filesystem::path file;
  int descriptor = -1;
};

} // namespace curlew::results
