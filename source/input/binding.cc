#include "statements.h"

#include <curlew/input/binding.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

namespace curlew::input {
namespace {

using Text = const std::string &;

template <typename T>
T read_number(Text value)
{
  return static_cast<T>(to_number(value).value());
}

template <typename T>
std::array<T, 3> read_triple(Text value)
{
  const std::vector<std::string> pieces = split(value, ',');
  return {read_number<T>(pieces.at(0)), read_number<T>(pieces.at(1)), read_number<T>(pieces.at(2))};
}

template <typename T>
std::string write_triple(const std::array<T, 3> &values)
{
  return join({to_text(values[0]), to_text(values[1]), to_text(values[2])}, ", ");
}

template <typename T>
Binding plain_number(T &member, const Range &range)
{
  return {{.number = range},
          [&member](Text value, const Location &) { member = read_number<T>(value); },
          [&member] { return to_text(static_cast<double>(member)); }};
}

template <typename T>
Binding plain_triple(std::array<T, 3> &member, const Range &range)
{
  return {{.triple = range},
          [&member](Text value, const Location &) { member = read_triple<T>(value); },
          [&member] { return write_triple(member); }};
}

} // namespace

Binding Binding::at(Location &location) &&
{
  read = [&location, inner = read](Text value, const Location &origin) {
    location = origin;
    inner(value, origin);
  };
  return std::move(*this);
}

Binding number(int &member, const Range &range)
{
  return plain_number(member, range);
}

Binding number(double &member, const Range &range)
{
  return plain_number(member, range);
}

Binding number(std::uint64_t &member, const Range &range)
{
  return plain_number(member, range);
}

Binding number(std::optional<int> &member, const Range &range)
{
  return or_absent(member, "auto", [range](int &value) { return number(value, range); });
}

Binding number(std::optional<double> &member, const Range &range, Text absent)
{
  return or_absent(member, absent, [range](double &value) { return number(value, range); });
}

Binding positive_or_empty(double &member)
{
  return {{.words = {""}, .number = Range::above(0)},
          [&member](Text value, const Location &) { member = to_number(value).value_or(0); },
          [&member] { return member == 0 ? "" : to_text(member); }};
}

Binding threshold(std::optional<double> &member)
{
  return or_absent(member, "auto", [](double &limit) -> Binding {
    return {{.words = {"off"}, .number = Range::above(1)},
            [&limit](Text value, const Location &) {
              limit = to_number(value).value_or(std::numeric_limits<double>::infinity());
            },
            [&limit] { return std::isinf(limit) ? "off" : to_text(limit); }};
  });
}

Binding triple(Point &member, const Range &range)
{
  return plain_triple(member, range);
}

Binding triple(Counts &member, const Range &range)
{
  return plain_triple(member, range);
}

Binding triple(std::optional<Counts> &member, const Range &range)
{
  return or_absent(member, "", [range](Counts &counts) { return triple(counts, range); });
}

Binding formula(Expression &member, Sign sign, const std::vector<Variable> &more)
{
  const std::string demand = sign == Sign::positive ? "positive" : "positive or zero";
  const auto read = [&member, sign, more, demand](Text value, const Location &location) {
    member = Expression(unquote(value), more, location);
    if (sign == Sign::any || !member.is_constant())
      return;
    if (member({}) < 0 || (sign == Sign::positive && member.is_zero()))
      refuse(location, fmt::format("is {}, but must be {}.", cite(member.text()), demand));
  };
  std::string variables = "x, y, z";
  for (const Variable variable : more)
    variables.append(", ").append(name_of(variable));
  return {{.text = fmt::format("a formula in {}{}", variables,
                               sign == Sign::any ? "" : " that is " + demand)},
          read,
          [&member] { return member.text(); }};
}

Binding formula(std::optional<Expression> &member, Sign sign, const std::vector<Variable> &more)
{
  return or_absent(member, "",
                   [sign, more](Expression &value) { return formula(value, sign, more); });
}

Binding formulas(VectorExpression &member)
{
  return {{.text = "three formulas in x, y, z, t with semicolons between them"},
          [&member](Text value, const Location &location) {
            member = VectorExpression(unquote(value), {Variable::t}, location);
          },
          [&member] { return member.text(); },
          "; "};
}

Binding formulas(std::optional<VectorExpression> &member)
{
  return or_absent(member, "", [](VectorExpression &value) { return formulas(value); });
}

bool is_word(const std::string &value, const std::string &word)
{
  return fold(unquote(value)) == word;
}

Binding path(std::string &member)
{
  return {{.words = {""}, .text = "a path"},
          [&member](Text value, const Location &location) {
            const std::string typed = unquote(value);
            member = typed.empty() ? "" : resolve_path(typed, location);
          },
          [&member] {
            return member.empty() ? "" : quote_if_needed(std::filesystem::absolute(member));
          }};
}

Binding name_or_auto(std::optional<std::string> &member)
{
  return or_absent(member, "auto", [](std::string &name) -> Binding {
    const auto read = [&name](Text value, const Location &location) {
      name = fold(unquote(value));
      if (name.empty() || !std::ranges::all_of(name, is_name_character))
        refuse(location, fmt::format("is {}, but must be auto or one name.", cite(value)));
    };
    return {{.text = "a name"}, read, [&name] { return name; }};
  });
}

Binding names(std::vector<std::string> &member)
{
  const auto read = [&member](Text value, const Location &) {
    member.clear();
    for (Text group : split(value, ';'))
      for (Text piece : split(group, ','))
        if (std::string name = unquote(piece); !name.empty())
          member.push_back(std::move(name));
  };
  const auto write = [&member] {
    std::vector<std::string> quoted(member.size());
    std::ranges::transform(member, quoted.begin(), quote_if_needed);
    return join(quoted, ", ");
  };
  return {{.words = {""}, .text = "names with commas between them"}, read, write};
}

} // namespace curlew::input
