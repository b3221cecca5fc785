#include <curlew/input/definitions.h>
#include <curlew/input/pattern.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::input {
namespace {

constexpr double largest = std::numeric_limits<double>::max();

/// Stays clear of subnormal numbers, which not every standard library reads.
double just_above(double bound)
{
  return bound == 0 ? std::numeric_limits<double>::min() : std::nextafter(bound, largest);
}

bool contains(const std::vector<std::string> &words, std::string_view word)
{
  return std::ranges::find(words, word) != words.end();
}

std::string_view as_truth_value(const std::string &word)
{
  if (contains({"yes", "on", "1", ".true."}, word))
    return "true";
  if (contains({"no", "off", "0", ".false."}, word))
    return "false";
  return word;
}

/// Whether one comma stands between digits and another before a space, as in "1,5, 2".
bool mixes_commas(std::string_view text)
{
  for (std::size_t place = 0; place < text.size(); ++place)
    if (is_decimal_comma(text, place))
      return text.find(", ") != npos || text.find(" ,") != npos;
  return false;
}

} // namespace

Range Range::above(double bound)
{
  return {just_above(bound), largest, false, "above " + to_text(bound)};
}

Range Range::at_least(double bound)
{
  return {bound, largest, false, "of at least " + to_text(bound)};
}

Range Range::between(double lower, double upper)
{
  return {just_above(lower), std::nextafter(upper, -largest), false,
          fmt::format("above {} and below {}", to_text(lower), to_text(upper))};
}

Range Range::from_to(double lower, double upper)
{
  return {lower, upper, false, fmt::format("from {} to {}", to_text(lower), to_text(upper))};
}

Range Range::whole_from(int lower, int upper)
{
  Range range = from_to(lower, upper);
  range.whole = true;
  return range;
}

std::optional<std::vector<double>> to_numbers(std::string_view text, bool whole)
{
  std::string list = fold(text);
  if (list.starts_with('(') && list.ends_with(')'))
    list = trim(list.substr(1, list.size() - 2));
  if (!whole && mixes_commas(list))
    return std::nullopt;

  const std::string_view separators = ",;x ";
  const auto separator = std::ranges::find_first_of(separators, list);
  std::vector<double> numbers;
  for (const std::string &piece : split(list, separator == separators.end() ? ',' : *separator)) {
    const auto number = to_number(piece);
    if (!number || (whole && *number != std::floor(*number)))
      return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

std::string Pattern::describe() const
{
  std::vector<std::string> choices = words;
  const bool may_be_empty = std::erase(choices, "") > 0;
  if (number)
    choices.push_back(
        fmt::format("a {}number {}", number->whole ? "whole " : "", number->description));
  if (triple)
    choices.push_back(
        fmt::format("three {}numbers {}", triple->whole ? "whole " : "", triple->description));
  if (!text.empty())
    choices.push_back(text);
  if (may_be_empty)
    choices.emplace_back("empty");

  const std::string last = choices.back();
  choices.pop_back();
  const bool only_words = !number && !triple && text.empty();
  return choices.empty() ? last : join(choices, ", ") + (only_words ? " or " : ", or ") + last;
}

std::string Pattern::canonical(std::string_view typed) const
{
  if (!text.empty())
    return std::string(trim(typed));
  std::string word = fold(unquote(typed));
  if (contains(words, word))
    return word;
  if (contains(words, "true"))
    return std::string(as_truth_value(word));

  const auto numbers = to_numbers(word, (number && number->whole) || (triple && triple->whole));
  if (!numbers)
    return word;
  std::vector<std::string> pieces;
  for (const double value : *numbers)
    pieces.push_back(to_text(value));
  return join(pieces, ", ");
}

void Pattern::refuse_value(std::string_view typed, const Location &location) const
{
  const std::string value = unquote(typed);
  const bool plain_triple = triple && std::ranges::count(value, ',') == 2 && !mixes_commas(value);
  std::string advice = did_you_mean(value, words);
  if (advice.empty() && (number || triple))
    advice = did_you_mean(value, defined_names(location));
  if (value.empty())
    advice = " Give a value, or remove the line to get the default.";
  else if ((number || triple) && !plain_triple)
    advice += decimal_comma_advice(value);
  refuse(location, fmt::format("is {}, but must be {}.{}", value.empty() ? "empty" : cite(value),
                               describe(), advice));
}

} // namespace curlew::input
