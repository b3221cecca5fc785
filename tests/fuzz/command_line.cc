#include "target.h"

#include <curlew/input/command_line.h>
#include <curlew/input/document.h>

#include <algorithm>

/// The input holds one argument on each line.
void curlew::fuzz_target(std::string_view input)
{
  std::string lines = "curlew\n" + std::string(input);
  std::ranges::replace(lines, '\n', '\0');
  std::vector<const char *> arguments;
  for (std::size_t i = 0; i < lines.size(); ++i)
    if (i == 0 || lines[i - 1] == '\0')
      arguments.push_back(&lines[i]);
  const input::CommandLine command =
      input::parse_command_line(static_cast<int>(arguments.size()), arguments.data());
  input::parse_document("", command.file, command.overrides);
}
