#include <curlew/input/command_line.h>

namespace curlew::input {

std::string version()
{
  return CURLEW_VERSION;
}

} // namespace curlew::input
