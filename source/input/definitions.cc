#include <curlew/input/definitions.h>
#include <curlew/input/expression.h>
#include <curlew/input/pattern.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::input {

const Definitions::Entry *use_definition(std::string_view name, const Location &location)
{
  for (const Definitions *scope = location.definitions.get(); scope; scope = scope->outer.get())
    if (const auto found = scope->entries.find(name); found != scope->entries.end()) {
      found->second.is_used = true;
      ++location.definitions->n_uses;
      return &found->second;
    }
  return nullptr;
}

std::vector<std::string> defined_names(const Location &location)
{
  std::vector<std::string> names;
  for (const Definitions *scope = location.definitions.get(); scope; scope = scope->outer.get())
    for (const auto &entry : scope->entries)
      names.push_back(entry.first);
  return names;
}

std::optional<double> evaluate_number(std::string_view text, const Location &location)
{
  if (const auto number = to_number(text))
    return number;
  const bool has_defined_name = std::ranges::any_of(names_in(text), [&](std::string_view name) {
    return use_definition(name, location) != nullptr;
  });
  try {
    const Expression formula(text, {}, location);
    if (!formula.is_constant())
      refuse(location, fmt::format("has {}, which depends on the position, but a number is needed "
                                   "here.",
                                   cite(formula.text())));
    return formula({});
  } catch (const InputError &) {
    if (has_defined_name)
      throw;
    return std::nullopt;
  }
}

std::optional<std::vector<double>> evaluate_numbers(std::string_view text, const Location &location)
{
  if (auto numbers = to_numbers(text, false))
    return numbers;
  std::vector<std::string> items = list_items(text);
  if (text = trim(text); items.size() == 1 && text.starts_with('(') && text.ends_with(')'))
    if (auto inner = list_items(text.substr(1, text.size() - 2)); inner.size() > 1)
      items = std::move(inner);
  // Plain numbers that to_numbers() has refused may hold a decimal comma.
  if (std::ranges::all_of(items,
                          [](const std::string &item) { return to_number(item).has_value(); }))
    return std::nullopt;
  std::vector<double> numbers;
  for (const std::string &item : items) {
    const auto number = evaluate_number(item, location);
    if (!number)
      return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<std::string> list_items(std::string_view text)
{
  std::vector<std::string> items;
  int depth = 0;
  for (std::size_t start = 0, end = 0; end <= text.size(); ++end)
    if (end == text.size() || (depth == 0 && (text[end] == ',' || text[end] == ';'))) {
      items.emplace_back(trim(text.substr(start, end - start)));
      start = end + 1;
    } else
      depth += (text[end] == '(') - (text[end] == ')');
  return items;
}

std::optional<std::string> cut_at_word(std::string &text, std::string_view word)
{
  for (std::size_t start = 0, end = word.size() + 1; end < text.size(); ++start, ++end)
    if (is_space(text[start]) && is_space(text[end]) &&
        same_name(std::string_view(text).substr(start + 1, word.size()), word)) {
      std::string rest(trim(text.substr(end)));
      text.resize(start);
      return rest;
    }
  return std::nullopt;
}

} // namespace curlew::input
