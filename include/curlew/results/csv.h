#pragma once

#include <span>
#include <string>

/// Lines of comma-separated values as in RFC 4180, each with its line break.
namespace curlew::results {

/// Quotes what needs it, and keeps a spreadsheet from taking a name for a formula.
std::string csv_header(std::span<const std::string> names);

/// The shortest digits that read back as the same numbers, whatever the locale.
std::string csv_row(std::span<const double> values);

} // namespace curlew::results
