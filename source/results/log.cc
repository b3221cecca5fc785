#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/log.h>

#include <iostream>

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

} // namespace

Log::Log(MPI_Comm communicator, Screen use_screen)
    : comm(communicator), speaks(parallel::rank(communicator) == 0), screen(use_screen)
{
}

void Log::open(const std::filesystem::path &file, Mode mode)
{
  path = file;
  if (speaks) {
    stream.open(file, mode == Mode::append ? std::ios::app : std::ios::trunc);
    stream << backlog << std::flush;
    backlog.clear();
  }
  check();
}

void Log::error(std::string_view message)
{
  if (!speaks)
    return;
  const std::string text = labelled("error: ", message);
  if (screen == Screen::on)
    std::cerr << text << std::flush;
  record(text);
}

void Log::check() const
{
  if (parallel::any(comm, stream.fail()))
    throw Error(fmt::format("cannot write {}: the disk is full, or the file is protected.\n"
                            "Free some space, or choose another folder with --output.",
                            path.string()));
}

void Log::write(std::string_view label, std::string_view message)
{
  if (!speaks)
    return;
  const std::string text = labelled(label, message);
  if (screen == Screen::on)
    std::cout << text << std::flush;
  record(text);
}

void Log::record(const std::string &text)
{
  if (stream.is_open())
    stream << text << std::flush;
  else
    backlog += text;
}

} // namespace curlew::results
