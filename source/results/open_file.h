#pragma once

#include <curlew/parallel/errors.h>

#include <sys/types.h>

#include <filesystem>
#include <string_view>

namespace curlew::results {

/// The error for a write that has failed with this value of errno. Its message gives the cure.
Error write_error(const std::filesystem::path &file, int code);

/// One rank's access to a file. Streams would hide the cause of a failure, and can neither lock
/// nor wait for the disk.
class OpenFile {
public:
  /// Messages name `target`, the file that the user knows. `flags` are added to those of open().
  OpenFile(std::filesystem::path file, std::filesystem::path target, int flags = 0);
  OpenFile(const OpenFile &) = delete;
  OpenFile &operator=(const OpenFile &) = delete;
  ~OpenFile();

  void write(std::string_view bytes, off_t offset) const;

  /// As write(), while other ranks write other ranges of the file.
  void write_shared(std::string_view bytes, off_t offset);

  /// Appends the bytes wholly or not at all.
  void append(std::string_view bytes) const;

  /// Waits for the disk. Network file systems report a full one only here.
  void flush() const;

  /// Whether the file has these bytes at this offset. The file is first dropped from this machine's
  /// cache, so that the answer comes from the disk.
  bool holds(std::string_view bytes, off_t offset) const;

private:
  std::filesystem::path path, name;
  int descriptor;
  bool synchronous = false;
};

} // namespace curlew::results
