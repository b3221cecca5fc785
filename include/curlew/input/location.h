#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace curlew::input {

struct Definitions;

/// Where a value came from, so that a fault found later can be traced back to it.
struct Location {
  std::string file; ///< or `command_line`
  int line = 0;     ///< 0 if unknown, as for a default
  std::string key;  ///< such as "Materials/copper/Beta"

  /// The constants and tables that a formula may use here.
  std::shared_ptr<const Definitions> definitions = {};

  /// The subject of a message: "coil.prm, line 14: Materials/copper/Beta".
  std::string describe() const;

  /// Whether the user typed the value, or left the default.
  bool given() const { return line > 0 || file == command_line; }

  static constexpr const char *command_line = "--set";
};

/// The subject of a message about a value: its location, or just `key` if it came from no file.
std::string describe(const Location &location, std::string_view key);

/// Compares names as the parameter reader does, ignoring letter case and the amount of white space.
bool same_name(std::string_view a, std::string_view b);

/// ` Did you mean "copper"?`, with its leading space, or nothing if no candidate is near the name.
std::string did_you_mean(std::string_view name, std::span<const std::string> candidates);

} // namespace curlew::input
