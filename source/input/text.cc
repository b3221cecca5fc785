#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace curlew::input {
namespace {

bool is_quote(char c)
{
  return c == '"' || c == '\'';
}

/// A quote within a word, as in Ampere's, opens nothing.
bool opens_quote(std::string_view text, std::size_t place)
{
  return is_quote(text[place]) && (place == 0 || is_space(text[place - 1]) ||
                                   std::string_view("=,;/").find(text[place - 1]) != npos);
}

} // namespace

std::string_view trim(std::string_view text)
{
  while (!text.empty() && is_space(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && is_space(text.back()))
    text.remove_suffix(1);
  return text;
}

std::string fold(std::string_view text)
{
  std::string folded;
  for (const char c : trim(text))
    if (!is_space(c))
      folded += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    else if (folded.back() != ' ')
      folded += ' ';
  return folded;
}

bool is_listed(std::string_view word, std::string_view list)
{
  return list.find(" " + fold(word) + " ") != npos;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to)
{
  std::string result;
  for (std::size_t place = text.find(from); place != npos; place = text.find(from)) {
    result.append(text.substr(0, place)).append(to);
    text.remove_prefix(place + from.size());
  }
  return result.append(text);
}

std::string join(const std::vector<std::string> &parts, std::string_view separator)
{
  std::string result;
  for (std::size_t i = 0; i < parts.size(); ++i)
    result.append(i > 0 ? separator : "").append(parts[i]);
  return result;
}

std::size_t find_unquoted(std::string_view text, char wanted, std::size_t start)
{
  for (std::size_t place = start; place < text.size(); ++place) {
    if (text[place] == wanted)
      return place;
    if (opens_quote(text, place))
      if (const std::size_t closing = text.find(text[place], place + 1); closing != npos)
        place = closing;
  }
  return npos;
}

std::vector<std::string> split(std::string_view text, char separator)
{
  std::vector<std::string> pieces;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(find_unquoted(text, separator, start), text.size());
    pieces.emplace_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return pieces;
}

std::string unquote(std::string_view text)
{
  text = trim(text);
  if (text.size() >= 2 && is_quote(text[0]) && text.find(text[0], 1) == text.size() - 1)
    text = trim(text.substr(1, text.size() - 2));
  return std::string(text);
}

std::string quote_if_needed(const std::string &text)
{
  if (text.find_first_of("#,;=\\\"'") == npos)
    return text;
  const char quote = text.find('"') == npos ? '"' : '\'';
  return quote + text + quote;
}

std::string cite(std::string_view text)
{
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length < text.size() && (text[length] & 0xC0) == 0x80) // inside a UTF-8 character
    ++length;
  return fmt::format("\"{}{}\"", text.substr(0, length), length < text.size() ? "..." : "");
}

std::optional<double> to_number(std::string_view text)
{
  std::string plain = replace_all(fold(text), "d", "e");
  if (plain.starts_with('+') && !plain.starts_with("+-"))
    plain.erase(0, 1);
  double number = 0;
  const char *end = plain.data() + plain.size();
  const auto result = std::from_chars(plain.data(), end, number);
  if (result.ec != std::errc() || result.ptr != end || !std::isfinite(number))
    return std::nullopt;
  return number;
}

std::string to_text(double number)
{
  return replace_all(fmt::format("{}", number), "e-0", "e-");
}

bool is_decimal_comma(std::string_view text, std::size_t place)
{
  return place > 0 && place + 1 < text.size() && text[place] == ',' && is_digit(text[place - 1]) &&
         is_digit(text[place + 1]);
}

std::string decimal_comma_advice(std::string_view text)
{
  for (std::size_t place = 0; place < text.size(); ++place)
    if (is_decimal_comma(text, place))
      return " If that is a decimal comma, write a point instead, as in 0.5; numbers have no "
             "thousands separator.";
  return "";
}

void refuse(const Location &location, std::string_view predicate)
{
  const std::string subject = location.describe();
  throw InputError(fmt::format("{} {}", subject.empty() ? "The value" : subject, predicate));
}

} // namespace curlew::input
