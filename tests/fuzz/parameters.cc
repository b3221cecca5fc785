#include "target.h"

#include <curlew/input/parameters.h>
#include <curlew/parallel/errors.h>

/// Whatever is accepted must also be written as a file that can be read again.
void curlew::fuzz_target(std::string_view input)
{
  const std::string written = input::parse_parameters(input).as_used;
  try {
    input::parse_parameters(written);
  } catch (const InputError &error) {
    throw std::logic_error(error.what());
  }
}
