#include "fields.h"
#include "statements.h"
#include "text.h"

#include <fmt/core.h>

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
Field plain_number(T &member, const Range &range)
{
  return {{.number = range},
          [&member](Text value, const Location &) { member = read_number<T>(value); },
          [&member] { return to_text(static_cast<double>(member)); }};
}

template <typename T>
Field plain_triple(std::array<T, 3> &member, const Range &range)
{
  return {{.triple = range},
          [&member](Text value, const Location &) { member = read_triple<T>(value); },
          [&member] { return write_triple(member); }};
}

/// Extends the field that `make` gives for a T by a word that stands for the empty optional.
template <typename T, typename Make>
Field or_absent(std::optional<T> &member, Text absent, Make make)
{
  T sample{};
  Field field = make(sample);
  field.pattern.words.insert(field.pattern.words.begin(), absent);
  field.read = [&member, absent, make](Text value, const Location &location) {
    member.reset();
    if (fold(unquote(value)) != absent)
      make(member.emplace()).read(value, location);
  };
  field.write = [&member, absent, make] { return member ? make(*member).write() : absent; };
  return field;
}

Field signed_formula(Expression &member, Sign sign, const std::vector<Variable> &more)
{
  const std::string demand = sign == Sign::positive ? "positive" : "positive or zero";
  const auto read = [&member, sign, more, demand](Text value, const Location &location) {
    member = Expression(unquote(value), more, location);
    if (sign == Sign::any || !member.is_constant())
      return;
    if (member({}) < 0 || (sign == Sign::positive && member.is_zero()))
      refuse(location, fmt::format("is {}, but must be {}.", cite(member.text()), demand));
  };
  return {{.text = fmt::format("a formula in x, y, z{}{}", more.empty() ? "" : ", B",
                               sign == Sign::any ? "" : " that is " + demand)},
          read,
          [&member] { return member.text(); }};
}

} // namespace

Field Field::at(Location &location) &&
{
  read = [&location, inner = read](Text value, const Location &origin) {
    location = origin;
    inner(value, origin);
  };
  return std::move(*this);
}

Field number(int &member, const Range &range)
{
  return plain_number(member, range);
}

Field number(double &member, const Range &range)
{
  return plain_number(member, range);
}

Field number(std::uint64_t &member, const Range &range)
{
  return plain_number(member, range);
}

Field number(std::optional<int> &member, const Range &range)
{
  return or_absent(member, "auto", [range](int &value) { return number(value, range); });
}

Field number(std::optional<double> &member, const Range &range, Text absent)
{
  return or_absent(member, absent, [range](double &value) { return number(value, range); });
}

Field positive_or_empty(double &member)
{
  return {{.words = {""}, .number = Range::above(0)},
          [&member](Text value, const Location &) { member = to_number(value).value_or(0); },
          [&member] { return member == 0 ? "" : to_text(member); }};
}

Field threshold(std::optional<double> &member)
{
  return or_absent(member, "auto", [](double &limit) -> Field {
    return {{.words = {"off"}, .number = Range::above(1)},
            [&limit](Text value, const Location &) {
              limit = to_number(value).value_or(std::numeric_limits<double>::infinity());
            },
            [&limit] { return std::isinf(limit) ? "off" : to_text(limit); }};
  });
}

Field triple(Point &member, const Range &range)
{
  return plain_triple(member, range);
}

Field triple(Counts &member, const Range &range)
{
  return plain_triple(member, range);
}

Field triple(std::optional<Counts> &member, const Range &range)
{
  return or_absent(member, "", [range](Counts &counts) { return triple(counts, range); });
}

Field partition(PartitionSettings &member, const Range &blocks)
{
  const auto read = [&member](Text value, const Location &location) {
    member = {.parts = {}, .blocks = {}, .location = location};
    if (value.find(',') != std::string::npos)
      member.blocks = read_triple<int>(value);
    else if (value != "auto")
      member.parts = read_number<int>(value);
  };
  const auto write = [&member]() -> std::string {
    if (member.blocks)
      return write_triple(*member.blocks);
    return member.parts ? to_text(*member.parts) : "auto";
  };
  return {{.words = {"auto"}, .number = Range::whole_from(1), .triple = blocks}, read, write};
}

Field formula(Expression &member, Sign sign)
{
  return signed_formula(member, sign, {});
}

Field formula(std::optional<Expression> &member, Sign sign, const std::vector<Variable> &more)
{
  return or_absent(member, "",
                   [sign, more](Expression &value) { return signed_formula(value, sign, more); });
}

Field formulas(VectorExpression &member)
{
  return {{.text = "three formulas in x, y, z, t with semicolons between them"},
          [&member](Text value, const Location &location) {
            member = VectorExpression(unquote(value), {Variable::t}, location);
          },
          [&member] { return member.text(); },
          "; "};
}

Field formulas(std::optional<VectorExpression> &member)
{
  return or_absent(member, "", [](VectorExpression &value) { return formulas(value); });
}

Field path(std::string &member)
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

Field name_or_auto(std::optional<std::string> &member)
{
  return or_absent(member, "auto", [](std::string &name) -> Field {
    const auto read = [&name](Text value, const Location &location) {
      name = fold(unquote(value));
      const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
      if (name.empty() || !std::ranges::all_of(name, is_plain))
        refuse(location, fmt::format("is {}, but must be auto or one name.", cite(value)));
    };
    return {{.text = "a name"}, read, [&name] { return name; }};
  });
}

Field names(std::vector<std::string> &member)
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
