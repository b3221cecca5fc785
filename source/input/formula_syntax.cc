#include "formula_syntax.h"

#include <curlew/input/definitions.h>
#include <curlew/input/limits.h>
#include <curlew/input/table_function.h>
#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

namespace curlew::input {
namespace {

bool is_word_character(char c)
{
  return is_name_character(c) || c == '.';
}

bool is_one_of(std::string_view token, std::initializer_list<std::string_view> choices)
{
  return std::ranges::find(choices, token) != choices.end();
}

/// Names, numbers and operators, as views into the formula. An exponent's sign ends a number.
std::vector<std::string_view> tokenize(std::string_view formula)
{
  std::vector<std::string_view> tokens;
  for (formula = trim(formula); !formula.empty();) {
    std::size_t length = std::ranges::find_if_not(formula, is_word_character) - formula.begin();
    if (length == 0)
      length = is_one_of(formula.substr(0, 2), {"==", "!=", "<=", ">=", "&&", "||", "**"}) ? 2 : 1;
    tokens.push_back(formula.substr(0, length));
    formula = trim(formula.substr(length));
  }
  return tokens;
}

/// What stands between a pair of brackets.
struct Bracket {
  std::string_view function; ///< empty if the brackets only group
  int commas = 0;
  bool comma_between_digits = false;

  /// With any number of arguments allowed, max(x, 0,5) would pass for max(x, 0, 5).
  bool is_ambiguous() const
  {
    return is_one_of(function, {"min", "max", "sum", "avg"}) && commas > 1 && comma_between_digits;
  }
};

void check_arguments_of_table(const Bracket &call, bool is_empty, std::string_view formula,
                              const Location &location)
{
  const Definitions::Entry *const entry = use_definition(call.function, location);
  if (entry == nullptr)
    return;
  if (!entry->table)
    refuse_formula(formula, location,
                   fmt::format("{0} is a constant. Write a product as {0}*(...).", call.function));
  const auto headings = entry->table->arguments();
  if (is_empty || call.commas + 1 != std::ssize(headings))
    refuse_formula(formula, location,
                   fmt::format("the table {} takes {} argument{}: {}.{}", call.function,
                               headings.size(), headings.size() == 1 ? "" : "s",
                               fmt::join(headings, ", "), decimal_comma_advice(formula)));
}

void check_brackets_and_commas(std::string_view formula, const Location &location)
{
  std::vector<Bracket> open;
  std::string_view previous = "(";
  for (const std::string_view token : tokenize(formula)) {
    if (token == "(")
      open.push_back({is_letter(previous[0]) ? previous : ""});
    else if (token == ",") {
      if (open.empty() || open.back().function.empty())
        refuse_formula(formula, location,
                       "a comma may stand only between a function's arguments." +
                           decimal_comma_advice(formula));
      ++open.back().commas;
      open.back().comma_between_digits |= is_decimal_comma(formula, token.data() - formula.data());
    } else if (token == ")") {
      if (open.empty())
        refuse_formula(formula, location, "a \")\" closes nothing. Add the \"(\".");
      if (open.back().is_ambiguous())
        refuse_formula(formula, location,
                       "a comma between digits is ambiguous here. Put a space after a comma that "
                       "separates arguments." +
                           decimal_comma_advice(formula));
      check_arguments_of_table(open.back(), previous == "(", formula, location);
      open.pop_back();
    }
    previous = token;
  }
  if (!open.empty())
    refuse_formula(formula, location, "a \"(\" is never closed. Add the \")\".");
}

/// 0 < x < 1 would compare the truth value of 0 < x with 1. The brackets must be balanced.
void check_comparisons(std::string_view formula, const Location &location)
{
  // For each open bracket, the number of comparisons in its present operand.
  std::vector<int> comparisons{0};
  for (const std::string_view token : tokenize(formula))
    if (token == "(")
      comparisons.push_back(0);
    else if (token == ")")
      comparisons.pop_back();
    else if (is_one_of(token, {"&&", "||", "&", "|", ",", "?", ":"}))
      comparisons.back() = 0;
    else if (is_one_of(token, {"<", "<=", ">", ">=", "==", "!="}) && ++comparisons.back() > 1)
      refuse_formula(formula, location,
                     "comparisons cannot be chained. Write a < x < b as a < x && x < b.");
}

std::string translate(std::string_view token)
{
  if (is_digit(token[0]) || token[0] == '.') {
    const std::size_t letter = token.find_first_not_of("0123456789.");
    std::string number(token);
    if (letter != std::string_view::npos && (token[letter] == 'd' || token[letter] == 'D'))
      number[letter] = 'e';
    return number;
  }
  if (token == "&" || token == "|")
    return std::string(2, token[0]);
  return token == "**" ? "^" : std::string(token);
}

} // namespace

std::string to_muparser_syntax(std::string_view formula, const Location &location)
{
  if (formula.empty())
    refuse(location, "lacks a value. Give a number or a formula.");
  if (formula.size() > limits::expression_length)
    refuse(location, fmt::format("has {} characters, and the limit is {}. Shorten the formula.",
                                 formula.size(), limits::expression_length));
  check_brackets_and_commas(formula, location);
  check_comparisons(formula, location);

  std::string result;
  const char *previous_end = formula.data();
  for (const std::string_view token : tokenize(formula)) {
    if (token == "=")
      refuse_formula(formula, location, "a formula cannot assign. Write == to compare.");
    if (token.size() == 1 && !is_word_character(token[0]) &&
        token.find_first_of("+-*/^()<>,?:&|") == std::string_view::npos)
      refuse_formula(formula, location,
                     fmt::format("the sign at the start of {} is not an operator. Use "
                                 "+ - * / ^ < > <= >= == != && || and round brackets.",
                                 cite(formula.substr(token.data() - formula.data()))));
    if (token.data() != previous_end && token != "(") // muparser does not know "sin (x)"
      result += ' ';
    result += translate(token);
    previous_end = token.data() + token.size();
  }
  return result;
}

bool uses_name(std::string_view formula, std::string_view name)
{
  return std::ranges::count(tokenize(formula), name) > 0;
}

std::vector<std::string_view> names_in(std::string_view formula)
{
  std::vector<std::string_view> tokens = tokenize(formula);
  std::erase_if(tokens, [](std::string_view token) { return !is_letter(token[0]); });
  return tokens;
}

void refuse_formula(std::string_view formula, const Location &location, std::string_view reason)
{
  refuse(location, fmt::format("is {}, which cannot be read: {}", cite(formula), reason));
}

} // namespace curlew::input
