#pragma once

#include <curlew/input/location.h>

#include <string>
#include <string_view>

namespace curlew::input {

/// Rewrites the spellings that muparser lacks (1d-3, **, &, |), and refuses what it would misread:
/// an assignment, and a comma that is not clearly between a function's arguments.
std::string to_muparser_syntax(std::string_view formula, const Location &location);

bool uses_name(std::string_view formula, std::string_view name);

/// Whether formulas know the name as a variable, a function or a constant.
bool is_built_in(const std::string &name);

[[noreturn]] void refuse_formula(std::string_view formula, const Location &location,
                                 std::string_view reason);

} // namespace curlew::input
