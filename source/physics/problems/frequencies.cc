#include "frequencies.h"

#include <curlew/input/definitions.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::problems {
namespace {

constexpr double lowest = 1e-12, highest = 1e12; // Hz
constexpr std::size_t most = 10000;

/// The list has no fixed length, so 16,7 may be one frequency or two. A word with a decimal point
/// or with several commas is no single number, unless they group its thousands.
void check_commas(const Frequencies &list)
{
  for (const std::string &word :
       input::split(input::fold(input::replace_all(list.text, ";", " ")), ' ')) {
    std::vector<std::string> parts = input::split(word, ',');
    std::erase(parts, "");
    if (parts.size() < 2 || word.find('.') != input::npos)
      continue;
    const bool may_be_decimal = parts.size() == 2 && std::ranges::all_of(parts[0], input::is_digit);
    if (may_be_decimal || word.find(",0") != input::npos)
      refuse(list.location,
             fmt::format("has {}, whose comma is ambiguous. Write a decimal point, as in 16.7, or "
                         "a space after a comma between frequencies, as in 50, 60.",
                         input::cite(word)));
  }
}

double read_frequency(const std::string &word, const Frequencies &list)
{
  const double value = input::evaluate_number(word, list.location).value_or(0);
  if (!(value >= lowest && value <= highest))
    refuse(list.location,
           fmt::format("has {}, but a frequency is a number from {:g} to {:g}, in Hz. For a steady "
                       "field, set Problem = magnetostatic.{}",
                       input::cite(word), lowest, highest, input::decimal_comma_advice(list.text)));
  return value;
}

void read_item(const std::string &item, Frequencies &list)
{
  std::string from = item;
  std::optional<std::string> to = input::cut_at_word(from, "to");
  const std::string samples = to ? input::cut_at_word(*to, "samples").value_or("") : "1";
  const double count = input::evaluate_number(samples, list.location).value_or(0);
  if (to ? count < 2 || count != std::floor(count)
         : item.find(' ') != input::npos && !input::evaluate_number(item, list.location))
    refuse(list.location,
           fmt::format("has {}, which is neither a number nor a range of at least two samples. "
                       "Write \"50, 200\" or \"10 to 1e4 samples 13\", with no unit.",
                       input::cite(item)));
  if (count > static_cast<double>(most - list.values.size()))
    refuse(list.location, fmt::format("has more frequencies than the limit of {}.", most));

  const double first = read_frequency(from, list);
  const double last = to ? read_frequency(*to, list) : first;
  for (int k = 0; k + 1 < count; ++k) {
    // Rounded, so that 10 to 1000 passes through 100 itself.
    const double value = first * std::pow(last / first, k / (count - 1));
    list.values.push_back(input::to_number(fmt::format("{:.13g}", value)).value_or(value));
  }
  list.values.push_back(last);
}

} // namespace

input::Binding list_of(Frequencies &frequencies)
{
  const auto read = [&frequencies](const std::string &value, const input::Location &location) {
    frequencies = {input::unquote(value), location, {}};
    check_commas(frequencies);
    if (!frequencies.text.empty())
      for (const std::string &item : input::list_items(frequencies.text))
        read_item(item, frequencies);
  };
  return {{.words = {""}, .text = fmt::format("up to {} frequencies", most)}, read, [&frequencies] {
            return frequencies.text;
          }};
}

} // namespace curlew::physics::problems
