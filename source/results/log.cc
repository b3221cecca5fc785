#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/log.h>

#include <algorithm>
#include <iostream>
#include <utility>

namespace curlew::results {
namespace {

/// Indents the later lines of a message to stand under its first.
std::string labelled(std::string_view label, std::string_view message)
{
  std::string text(label);
  for (const char character : message) {
    text += character;
    if (character == '\n')
      text.append(label.size(), ' ');
  }
  return text + '\n';
}

constexpr std::string_view warning_label = "warning: ";

/// Undoes labelled() for the warnings in a log file.
std::vector<std::string> read_warnings(const std::filesystem::path &file)
{
  const std::string indentation(warning_label.size(), ' ');
  std::vector<std::string> warnings;
  std::ifstream stream(file);
  bool is_in_warning = false;
  for (std::string line; std::getline(stream, line);)
    if (line.starts_with(warning_label)) {
      warnings.push_back(line.substr(warning_label.size()));
      is_in_warning = true;
    } else if (is_in_warning && line.starts_with(indentation)) {
      warnings.back() += '\n' + line.substr(indentation.size());
    } else {
      is_in_warning = false;
    }
  return warnings;
}

} // namespace

std::string per_cent(double share)
{
  return share < 0.1 ? fmt::format("{:.2g}%", 100 * share) : fmt::format("{:.0f}%", 100 * share);
}

Log::Log(MPI_Comm communicator, Screen use_screen)
    : comm(communicator), is_first_rank(parallel::rank(communicator) == 0), screen(use_screen)
{
}

void Log::open(const std::filesystem::path &file, Mode mode)
{
  path = file;
  if (is_first_rank) {
    if (mode == Mode::append)
      earlier_warnings = read_warnings(file);
    stream.open(file, mode == Mode::append ? std::ios::app : std::ios::trunc);
    stream << backlog << std::flush;
    backlog.clear();
  }
  check();
}

void Log::warning(std::string_view message)
{
  if (held) {
    held->emplace_back(message);
    return;
  }
  if (is_first_rank)
    own_warnings.emplace_back(message);
  write(std::cout, warning_label, message);
}

void HeldWarnings::release()
{
  if (const auto messages = std::exchange(log.held, std::nullopt))
    for (const std::string &message : *messages)
      log.warning(message);
}

std::vector<std::string> Log::warnings() const
{
  std::vector<std::string> all;
  for (const std::string &text : earlier_warnings)
    if (std::ranges::count(own_warnings, text) + std::ranges::count(all, text) == 0)
      all.push_back(text);
  all.insert(all.end(), own_warnings.begin(), own_warnings.end());
  return all;
}

void Log::error(std::string_view message)
{
  write(std::cerr, "error: ", message);
}

void Log::check() const
{
  if (parallel::any(comm, stream.fail()))
    throw Error(fmt::format("cannot write {}: the disk is full, or the file is protected.\n"
                            "Free some space, or choose another folder with --output.",
                            path.string()));
}

void Log::write_info(std::string_view message)
{
  write(std::cout, "", message);
}

void Log::write(std::ostream &console, std::string_view label, std::string_view message)
{
  if (!is_first_rank)
    return;
  const std::string text = labelled(label, message);
  if (screen == Screen::on)
    console << text << std::flush;
  if (stream.is_open())
    stream << text << std::flush;
  else
    backlog += text;
}

} // namespace curlew::results
