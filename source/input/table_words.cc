#include "table_words.h"

#include <curlew/input/text.h>

#include <unicode/normalizer2.h>

#include <algorithm>
#include <cmath>

namespace curlew::input {
namespace {

/// Brings superscripts, full-width signs and the ways to write a quotient to one form.
std::string respell_units(std::string_view typed)
{
  std::string marked(typed);
  for (const char *power : {"\u00B2", "\u00B3", "\u2074", "\u2075", "\u2076", "\u207B"})
    marked = replace_all(marked, std::string("10").append(power), std::string("10^").append(power));
  UErrorCode status = U_ZERO_ERROR;
  std::string text;
  icu::Normalizer2::getNFKCInstance(status)
      ->normalize(icu::UnicodeString::fromUTF8(marked), status)
      .toUTF8String(text);

  constexpr std::pair<std::string_view, std::string_view> respellings[] = {
      {"_", " "},      {" per ", "/"},  {" PER ", "/"},  {" /", "/"},       {"/ ", "/"},
      {"\u2212", "-"}, {"\u2215", "/"}, {"\u00B7", " "}, {"\u00D7", " x "}, {"*", " "},
      {"m^-", "m-"},   {"m-1", "m"},    {"m-2", "m2"},   {"A.m", "A m"},    {"a.m", "a m"}};
  for (const auto &[from, to] : respellings)
    text = replace_all(text, from, to);
  return text;
}

std::vector<TableWord> cut_into_words(std::string_view text)
{
  std::vector<TableWord> words(1);
  int n_brackets = 0, bracket = 0;
  for (const char c : text) {
    const auto is_in = [c](std::string_view signs) { return signs.find(c) != npos; };
    const std::string &word = words.back().text;
    const bool is_in_exponent =
        words.back().is_number() && (word.ends_with('^') || fold(word).ends_with('e'));
    if (is_in("([{"))
      bracket = ++n_brackets;
    else if (is_in(")]}"))
      bracket = 0;
    if (is_space(c) || is_in("([{}])<>,;:=|#\"'") || (c == '-' && !is_in_exponent))
      words.push_back({"", bracket});
    else
      words.back().text += c;
  }
  for (TableWord &word : words)
    word.text.erase(word.text.find_last_not_of("./") + 1);
  std::erase_if(words, [](const TableWord &word) { return word.text.empty(); });
  return words;
}

/// The one unit that two words spell, as "kA m", "kilo amps" and "(m A)" do.
std::optional<Unit> joint_unit(const TableWord &first, const TableWord &second)
{
  if (first.bracket != second.bracket)
    return std::nullopt;
  if (is_listed(first.text, " mega kilo milli micro nano pico k ") ||
      (first.bracket > 0 && is_listed(first.text, " m u \u03BC n p ")))
    return find_unit(first.text + second.text);
  if (is_listed(second.text, " m cm mm m2 cm2 mm2 m^2 cm^2 mm^2 "))
    return find_unit(first.text + "/" + second.text);
  return std::nullopt;
}

/// Adds a word that is no unit as a whole. It may still end in one, as t/ms and 10kA do.
void add_parts(const TableWord &word, std::vector<TableWord> &words)
{
  const std::size_t slash = word.text.find('/');
  const std::size_t end = word.is_number() ? word.text.find_first_not_of("x0123456789.") : slash;
  const std::string head = word.text.substr(0, end);
  const auto unit =
      end == npos ? std::nullopt : find_unit(word.text.substr(end == slash ? end + 1 : end));
  const bool is_leading_name = words.empty() && word.bracket == 0 && find_quantity(head);
  if (!unit || (find_unit(head) && !is_leading_name))
    return words.push_back(word);
  words.push_back({head, word.bracket});
  if (!word.is_number())
    words.push_back({"in", word.bracket});
  words.push_back({unit->name, word.bracket, unit});
}

} // namespace

bool TableWord::is_number() const
{
  const std::size_t start = text.starts_with('x') || text.starts_with('.') ? 1 : 0;
  return start < text.size() && is_digit(text[start]);
}

bool TableWord::is_power_of_ten() const
{
  if (!is_number())
    return is_listed(text, " hundred hundreds thousand thousands million millions ");
  const double exponent = std::log10(to_number(text).value_or(1));
  return text.starts_with('x') || text.starts_with("10^") ||
         (std::abs(exponent - std::round(exponent)) < 1e-9 && std::abs(exponent - 0.5) > 1);
}

bool TableWord::may_be_plain_text() const
{
  const bool is_cased_as_unit = text.size() == 2 && text[0] >= 'a' && text[1] <= 'Z';
  return text.size() == 1 || text == "Ms" ||
         (!is_cased_as_unit && is_listed(text, " us ps ks am pu kg mg na pa pt pv ut uv acm amp hr "
                                               "min mins minute minutes hour hours day days "
                                               "second percent "));
}

std::vector<TableWord> table_words(std::string_view text)
{
  std::vector<TableWord> words;
  for (const TableWord &word : cut_into_words(respell_units(text)))
    if (const auto joint = words.empty() ? std::nullopt : joint_unit(words.back(), word))
      words.back() = {joint->name, word.bracket, joint};
    else if (const auto unit = find_unit(word.text))
      words.push_back({word.text, word.bracket, unit});
    else
      add_parts(word, words);
  return words;
}

bool follows_number(const std::vector<TableWord> &words, std::size_t place)
{
  return place > 0 && words[place - 1].is_number() &&
         words[place - 1].bracket == words[place].bracket;
}

std::vector<Unit> units_in_remark(std::string_view text)
{
  const std::vector<TableWord> words = table_words(text);
  std::vector<Unit> units;
  bool is_in_list = false; // of units, as in "Units: min and G"
  for (std::size_t w = 0; w < words.size(); ++w) {
    const TableWord &word = words[w];
    is_in_list = is_in_list || is_listed(word.text, " unit units scale scaled ");
    if (!word.unit)
      continue;
    if (follows_number(words, w)) {
      // This is a scale for the columns in "units of 10 kA" and in "10^3 A/m".
      const std::string &number = words[w - 1].text;
      if (is_in_list || number.starts_with("10^") || number.starts_with('x'))
        units.push_back({number + " " + word.text, word.unit->quantity,
                         to_number(number).value_or(0) * word.unit->si_factor});
      continue;
    }
    const bool is_announced =
        is_in_list || (w > 0 && (is_listed(words[w - 1].text, " in ") ||
                                 find_quantity(words[w - 1].text) == word.unit->quantity));
    const bool is_article = word.text == "a";
    if (!is_article && (is_announced || word.bracket > 0 || !word.may_be_plain_text()))
      units.push_back(*word.unit);
  }
  return units;
}

} // namespace curlew::input
