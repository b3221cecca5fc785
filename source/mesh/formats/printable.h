#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace curlew::mesh {

/// Bytes of a file, shortened and made fit for a message.
inline std::string printable(std::string_view text)
{
  constexpr std::size_t most_shown = 32;
  std::string result(text.substr(0, most_shown));
  std::ranges::replace_if(
      result, [](char c) { return c < ' ' || c > '~'; }, '?');
  return result;
}

} // namespace curlew::mesh
