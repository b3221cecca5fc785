#include "scope.h"

#include <curlew/input/limits.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace curlew::physics::circuits {
namespace {

/// A suffix precedes those that it starts with. The last two are the micro sign and the letter mu.
constexpr std::array<std::pair<std::string_view, double>, 12> spice_suffixes{{{"meg", 1e6},
                                                                              {"mil", 25.4e-6},
                                                                              {"t", 1e12},
                                                                              {"g", 1e9},
                                                                              {"k", 1e3},
                                                                              {"m", 1e-3},
                                                                              {"u", 1e-6},
                                                                              {"n", 1e-9},
                                                                              {"p", 1e-12},
                                                                              {"f", 1e-15},
                                                                              {"\u00B5", 1e-6},
                                                                              {"\u03BC", 1e-6}}};

/// No circuit has larger numbers, and products of these do not overflow.
constexpr double largest_spice_value = 1e30;

/// A longer chain of parameters that name each other is taken for a circle.
constexpr int deepest_definition = 100;

bool is_in_word(char c)
{
  return input::is_letter(c) || input::is_digit(c) || c == '_' || c == '.' ||
         static_cast<unsigned char>(c) > 127;
}

/// The length of the name or the number at the start of a formula.
std::size_t length_of_word(std::string_view text)
{
  std::size_t end = 0;
  if (double number = 0; input::is_digit(text[0]) || text[0] == '.')
    end = std::from_chars(text.data(), text.data() + text.size(), number).ptr - text.data();
  while (end < text.size() && is_in_word(text[end]))
    ++end;
  return end;
}

} // namespace

std::optional<double> spice_number(std::string_view word)
{
  const std::string text = input::fold(word.substr(word.starts_with('+') ? 1 : 0));
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || !std::isfinite(number))
    return std::nullopt;
  const std::string digits(text.data(), end);
  std::string_view unit = std::string_view(text).substr(digits.size());
  double factor = 1;
  if (unit.starts_with('r'))
    unit.remove_prefix(1);
  else if (const auto *suffix = std::ranges::find_if(
               spice_suffixes, [&](const auto &entry) { return unit.starts_with(entry.first); });
           suffix != spice_suffixes.end()) {
    factor = suffix->second;
    unit.remove_prefix(suffix->first.size());
  }
  // In 4k7 the suffix stands for the decimal point.
  if (!unit.empty() && std::ranges::all_of(unit, input::is_digit)) {
    const std::optional<double> whole = input::to_number(digits + "." + std::string(unit));
    return whole ? std::optional(factor * *whole) : std::nullopt;
  }
  const auto is_in_unit = [](char c) {
    return input::is_letter(c) || static_cast<unsigned char>(c) > 127;
  };
  return std::ranges::all_of(unit, is_in_unit) ? std::optional(factor * number) : std::nullopt;
}

bool Scope::is_value(const Card &card, std::size_t place) const
{
  const std::string word = card.folded(place);
  return word.starts_with('{') || word.starts_with('\'') || spice_number(word) ||
         block.parameters.contains(word) || (outer != nullptr && outer->is_value(card, place));
}

double Scope::value(const Card &card, std::size_t place)
{
  if (place >= card.words.size())
    refuse(card.location, "ends too early. Give its nodes, and then its value.");
  const std::string &word = card.words[place];
  if (!is_value(card, place))
    refuse(card.location, fmt::format("has {} where a value belongs. Write a number such as 4.7k "
                                      "or 10uF, or a formula in braces.",
                                      input::cite(word)));
  const std::optional<double> number = spice_number(word);
  const double found = number ? *number : evaluate(word, card.location, 0);
  if (!(std::abs(found) <= largest_spice_value))
    refuse(card.location, fmt::format("has the value {}, which is beyond the limit of {:g}.",
                                      input::cite(word), largest_spice_value));
  return found;
}

std::optional<double> Scope::parameter(const std::string &name, int depth)
{
  if (const auto known = values.find(name); known != values.end())
    return known->second;
  const auto card = block.parameters.find(name);
  if (card == block.parameters.end())
    return outer != nullptr ? outer->parameter(name, depth) : std::nullopt;
  if (depth > deepest_definition)
    refuse(card->second.location,
           fmt::format("defines {} by itself. Give it a value.", input::cite(name)));
  const double found = evaluate(card->second.text, card->second.location, depth + 1);
  return values[name] = found;
}

// Numbers and parameters are written out, and the rest is a formula as in the parameter file.
double Scope::evaluate(std::string_view formula, const input::Location &location, int depth)
{
  if (formula.size() > input::limits::expression_length)
    refuse(location, fmt::format("has a formula of more than {} characters. Shorten it.",
                                 input::limits::expression_length));
  const std::string typed = input::replace_all(input::trim(formula), "**", "^");
  std::string text;
  for (std::string_view rest(typed.data(), typed.size() - (typed.ends_with(',') ? 1 : 0));
       !rest.empty();) {
    const std::string_view word = rest.substr(0, std::max<std::size_t>(1, length_of_word(rest)));
    rest.remove_prefix(word.size());
    std::optional<double> number = spice_number(word);
    if (!number && is_in_word(word[0]))
      number = parameter(input::fold(word), depth);
    if (number)
      text += fmt::format("({})", *number);
    else if (word != "'")
      text += word == "{" ? "(" : word == "}" ? ")" : word;
  }
  const input::Expression expression(text, {}, location);
  if (!expression.is_constant())
    refuse(location, fmt::format("has the formula {}, which is no constant. Define its names by "
                                 ".param.",
                                 input::cite(formula)));
  return expression({});
}

const Card &Scope::model(const Card &card, std::size_t place, std::string_view type) const
{
  const auto found = block.models.find(card.folded(place));
  if (found == block.models.end() && outer != nullptr)
    return outer->model(card, place, type);
  if (found == block.models.end() || found->second.folded(2) != input::fold(type))
    refuse(card.location,
           fmt::format("needs a model of the type {0} after its nodes, and there is none called "
                       "{1}. Add the line .model NAME {0}(...), or .include the file that has it.",
                       type, input::cite(card.folded(place))));
  return found->second;
}

Assignments::Assignments(const Card &its_card, std::size_t start, Scope &its_scope)
    : card(its_card), scope(its_scope)
{
  for (std::size_t place = start; place < card.words.size(); ++place)
    if (card.folded(place + 1) == "=" && place + 2 < card.words.size()) {
      places[card.folded(place)] = place + 2;
      place += 2;
    } else if (card.folded(place) != "noiseless")
      refuse(card.location,
             fmt::format("has {} after its last value. Remove it, or write it as "
                         "name=value.{}",
                         input::cite(card.words[place]), input::decimal_comma_advice(card.text)));
}

std::optional<double> Assignments::take(const std::string &name, input::Sign sign)
{
  known.push_back(name);
  const auto place = places.extract(input::fold(name));
  if (!place)
    return std::nullopt;
  const double found = scope.value(card, place.mapped());
  if (sign == input::Sign::positive ? found < 1 / largest_spice_value
                                    : sign == input::Sign::non_negative && found < 0)
    refuse(card.location,
           fmt::format("has {} = {:g}, which must {}.", name, found,
                       sign == input::Sign::positive ? "be positive" : "not be negative"));
  return found;
}

void Assignments::finish(std::initializer_list<const char *> without_effect)
{
  for (const char *name : without_effect)
    places.erase(name);
  for (const char *name : {"mfg", "pn", "type", "tol", "pwr", "v", "vpk", "iave", "irms", "ipk"})
    places.erase(name); // LTspice's catalogue adds these
  if (!places.empty())
    refuse(card.location,
           fmt::format("has the parameter {}, which Curlew does not know. Remove it{}{}.",
                       input::cite(card.words[places.begin()->second - 2]),
                       known.empty() ? "" : "; the known ones are ", input::join(known, ", ")));
}

} // namespace curlew::physics::circuits
