#include "heading.h"
#include "table_words.h"

#include <curlew/input/text.h>

#include <algorithm>

namespace curlew::input {
namespace {

bool is_common_in_headings(const TableWord &word)
{
  constexpr std::string_view common = " in of the magnetic applied external field density coil "
                                      "total peak pk rms dc measured elapsed stamp axis x y z 1 ";
  return is_listed(word.text, common);
}

bool has_lower_case(std::string_view text)
{
  return std::ranges::any_of(text, [](char c) { return c >= 'a' && c <= 'z'; });
}

/// Whether the writer of a line has kept small and capital letters apart, unlike in "Time (MS)".
bool keeps_letter_case(std::string_view line)
{
  return has_lower_case(line) && std::ranges::none_of(table_words(line), [](const TableWord &word) {
           return word.unit && word.text.size() > 1 && !has_lower_case(word.text) &&
                  !depends_on_case(word.text);
         });
}

/// Whether the prefix of a unit is ambiguous. "ma" is taken for mA, but "ma/m2" is as likely to be
/// mega. "MA" is mega only if the rest of the line shows that it has kept its letter case.
bool may_be_milli_or_mega(const std::string &unit, std::string_view line)
{
  if (!depends_on_case(unit))
    return false;
  if (unit.starts_with('m'))
    return unit == fold(unit) && unit.find('/') != npos;
  const bool is_capitalised_word = unit[1] >= 'a';
  return is_capitalised_word || !keeps_letter_case(line);
}

/// Whether the bracket holds the argument of a function, as in I(t), B(H) and a simulator's V(out).
bool has_argument(std::string_view text, const std::vector<TableWord> &words)
{
  if (text.size() < 3 || text[1] != '(' || words.size() < 2)
    return false;
  const TableWord &inside = words[1];
  if (inside.text == "t" || inside.text == "H")
    return true;
  const bool is_circuit_quantity = std::string_view("ViIv").find(text[0]) != npos;
  return is_circuit_quantity && inside.text.find('/') == npos &&
         (!inside.unit || (inside.text.size() == 1 && has_lower_case(inside.text)));
}

std::optional<Quantity> named_quantity(const std::vector<TableWord> &words)
{
  for (std::size_t w = 0; w < words.size(); ++w) {
    const auto quantity = find_quantity(words[w].text);
    if (!quantity || words[w].bracket > 0 || (w > 0 && words[w].unit))
      continue;
    const bool is_density = w + 1 < words.size() && fold(words[w + 1].text) == "density";
    return quantity == Quantity::current && is_density ? Quantity::current_density : quantity;
  }
  return std::nullopt;
}

/// Whether a word that spells a unit is meant as the column's.
bool declares_unit(const std::vector<TableWord> &words, std::size_t w, const Heading &heading)
{
  const TableWord &word = words[w];
  if (follows_number(words, w))
    return false;
  if (word.bracket > 0 || (w > 0 && fold(words[w - 1].text) == "in"))
    return true;
  if (w == 0 && find_quantity(word.text))
    return false;
  if (!word.may_be_plain_text() || words.size() == 1 || word.text == "%")
    return true;
  return heading.named ? heading.named == word.unit->quantity : word.text.size() > 1;
}

/// A unit in brackets goes before any other, as in "I min (kA)".
void read_unit(const std::vector<TableWord> &words, Heading &heading)
{
  std::vector<const TableWord *> declared;
  for (std::size_t w = 0; w < words.size(); ++w) {
    const auto &unit = words[w].unit;
    if (unit && declares_unit(words, w, heading))
      declared.push_back(&words[w]);
    else if (unit && w > 0 && (follows_number(words, w) || unit->si_factor != 1))
      heading.possible_scales.push_back(unit->quantity);
  }
  if (std::ranges::any_of(declared, &TableWord::bracket))
    std::erase_if(declared, [](const TableWord *word) { return word->bracket == 0; });
  for (const TableWord *word : declared)
    heading.add_unit(*word->unit);
}

/// Notes what may be a unit or a factor, and is not understood.
void find_fault(const std::vector<TableWord> &words, Heading &heading)
{
  for (std::size_t w = 0; w < words.size(); ++w) {
    const TableWord &word = words[w];
    if (word.unit || is_common_in_headings(word) || find_quantity(word.text))
      continue;
    const bool is_value = w + 1 < words.size() && words[w + 1].unit && follows_number(words, w + 1);
    const bool is_in_remark = std::ranges::any_of(words, [&](const TableWord &other) {
      return other.is_number() && other.bracket == word.bracket;
    });
    const bool stands_for_unit =
        word.bracket > 0 ||
        (w > 0 && (heading.named == Quantity::time || fold(words[w - 1].text) == "in"));
    const bool may_be_prefix = word.bracket > 0 && !is_in_remark && w + 1 < words.size() &&
                               words[w + 1].unit && words[w + 1].bracket == word.bracket;
    const bool multiplies = word.is_number() && w > 0 && words[w - 1].text == "x";
    if (!is_value && (word.is_power_of_ten() || multiplies))
      heading.fault = "has a factor, which is not read";
    else if (word.text.find('/') != npos || may_be_prefix ||
             (!heading.unit && stands_for_unit && !is_in_remark))
      heading.fault = unknown_unit_fault;
  }
}

/// The text before the unit.
std::string name_in(const std::string &text, const std::optional<Unit> &unit)
{
  std::size_t end = text.find_first_of("([{");
  if (end == npos && unit)
    end = text.rfind(unit->name);
  std::string name = text.substr(0, end);
  name.erase(name.find_last_not_of(" _/-,:") + 1);
  return name.ends_with(" in") ? name.substr(0, name.size() - 3) : name;
}

HeadingCell read_heading_cell(const std::string &text, const Table::Caption &caption)
{
  std::vector<TableWord> words = table_words(text);
  if (has_argument(text, words))
    std::erase_if(words, [](const TableWord &word) { return word.bracket == 1; });

  HeadingCell cell;
  Heading &heading = cell.heading;
  heading.line = caption.line;
  heading.text = text;
  heading.named = named_quantity(words);
  read_unit(words, heading);
  find_fault(words, heading);
  heading.name = name_in(text, heading.unit);
  if (heading.unit && may_be_milli_or_mega(heading.unit->name, caption.text))
    heading.fault = "may mean milli or mega, since its letters may have lost their case";

  cell.n_words = static_cast<int>(words.size());
  cell.is_bracketed = !words.empty() && std::ranges::all_of(words, &TableWord::bracket);
  if (words.size() == 1)
    cell.sole_unit = words[0].unit;
  for (const TableWord &word : words)
    cell.n_other_words += word.bracket == 0 && !word.unit && !find_quantity(word.text) &&
                          !is_common_in_headings(word);
  return cell;
}

} // namespace

void Heading::add_unit(const Unit &other)
{
  if (unit && (unit->quantity != other.quantity || unit->si_factor != other.si_factor))
    fault = "has two units";
  unit = other;
}

std::vector<HeadingCell> read_heading_cells(const Table::Caption &caption)
{
  std::vector<HeadingCell> cells;
  cells.reserve(caption.headings.size());
  for (const std::string &text : caption.headings)
    cells.push_back(read_heading_cell(text, caption));
  return cells;
}

} // namespace curlew::input
