#pragma once

#include <curlew/input/location.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// String handling that, unlike <cctype> and strtod, does not depend on the locale.

namespace curlew::input {

inline constexpr std::size_t npos = std::string_view::npos;

inline bool is_digit(char c)
{
  return c >= '0' && c <= '9';
}

inline bool is_letter(char c)
{
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// Whether the character may be part of a name in a formula.
inline bool is_name_character(char c)
{
  return is_letter(c) || is_digit(c) || c == '_';
}

inline bool is_space(char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

std::string_view trim(std::string_view text);

/// The text trimmed, in lower case, and with one space for each run of white space.
std::string fold(std::string_view text);

/// Whether the folded word is in the list, which has a space before and after each of its words.
bool is_listed(std::string_view word, std::string_view list);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
std::string join(const std::vector<std::string> &parts, std::string_view separator);

/// The first place of `wanted` that is not within quotes, or npos.
std::size_t find_unquoted(std::string_view text, char wanted, std::size_t start = 0);

/// The trimmed pieces between the separators that are not within quotes.
std::vector<std::string> split(std::string_view text, char separator);

/// The text trimmed, and without a pair of quotes around the whole.
std::string unquote(std::string_view text);

/// The inverse of unquote(); adds quotes only where the reader would need them.
std::string quote_if_needed(const std::string &text);

/// The user's text for a message: in quotes, and cut short if it is long.
std::string cite(std::string_view text);

/// Reads a finite number, which may have a Fortran exponent as in 1d-3.
std::optional<double> to_number(std::string_view text);

/// The shortest text that reads back as the same number.
std::string to_text(double number);

/// Whether text[place] is a comma between two digits.
bool is_decimal_comma(std::string_view text, std::size_t place);

/// Advice for a message, with a leading space, if the text may hold a decimal comma. It is empty
/// otherwise.
std::string decimal_comma_advice(std::string_view text);

/// Throws an InputError that continues the location's description: "must be positive."
[[noreturn]] void refuse(const Location &location, std::string_view predicate);

} // namespace curlew::input
