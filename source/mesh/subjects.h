#pragma once

#include <curlew/input/location.h>

namespace curlew::mesh {

/// The subject of a message about a value: its location, or just `key` if it came from no file.
inline std::string describe(const input::Location &location, std::string_view key)
{
  return location.key.empty() ? std::string(key) : location.describe();
}

} // namespace curlew::mesh
