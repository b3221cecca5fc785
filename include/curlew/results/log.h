#pragma once

#include <fmt/format.h>
#include <mpi.h>

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace curlew::results {

/// Formats a share for a message: with two digits below 10%, and as a whole percentage above.
std::string per_cent(double share);

/// The account of a run, on the screen and in a file. Only the first rank's lines appear, and
/// writing a line is not collective.
class Log {
public:
  enum class Screen { on, off };
  enum class Mode { replace, append };

  explicit Log(MPI_Comm comm, Screen screen = Screen::on);

  /// Starts the file, with the lines written so far. Collective.
  void open(const std::filesystem::path &file, Mode mode = Mode::replace);

  /// Writes one line or several, and adds the last line break.
  template <typename... Arguments>
  void info(fmt::format_string<Arguments...> format, Arguments &&...arguments)
  {
    write_info(fmt::format(format, std::forward<Arguments>(arguments)...));
  }

  void warning(std::string_view message);

  /// The warnings so far, without their label. Only the first rank has them. If open() has appended
  /// to a file, the warnings in that file come first, unless they have been given again.
  std::vector<std::string> warnings() const;

  /// Writes to the standard error stream and to the file.
  void error(std::string_view message);

  /// Throws Error if a line did not reach the file. Collective.
  void check() const;

private:
  friend class HeldWarnings;

  void write_info(std::string_view message);
  void write(std::ostream &console, std::string_view label, std::string_view message);

  MPI_Comm comm;
  bool is_first_rank;
  Screen screen;
  std::string backlog; ///< the lines from before open()
  std::vector<std::string> earlier_warnings, own_warnings;
  std::optional<std::vector<std::string>> held; ///< set while a HeldWarnings lives
  std::filesystem::path path;
  std::ofstream stream;
};

/// Keeps a log's warnings back while it lives, for work that may be superseded. They are dropped
/// unless they are released.
class HeldWarnings {
public:
  explicit HeldWarnings(Log &the_log) : log(the_log) { log.held.emplace(); }
  HeldWarnings(const HeldWarnings &) = delete;
  HeldWarnings &operator=(const HeldWarnings &) = delete;
  ~HeldWarnings() { log.held.reset(); }

  /// Writes the warnings that were held. Later ones are written at once.
  void release();

private:
  Log &log;
};

} // namespace curlew::results
