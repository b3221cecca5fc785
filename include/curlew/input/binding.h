#pragma once

#include <curlew/input/expression.h>
#include <curlew/input/pattern.h>

#include <algorithm>
#include <functional>

// A binding ties a pattern to a member of the settings, which must outlive it.

namespace curlew::input {

using Counts = std::array<int, 3>; ///< along x, y and z

struct Binding {
  Pattern pattern;

  /// Sets the member from a value that fits the pattern. Free text may still be refused.
  std::function<void(const std::string &value, const Location &location)> read;

  /// The member as a value that reads back the same.
  std::function<std::string()> write;

  std::string separator = ", "; ///< joins the items of a JSON array

  /// The same binding, which also notes where its value came from.
  Binding at(Location &location) &&;
};

Binding number(int &member, const Range &range);
Binding number(double &member, const Range &range);
Binding number(std::uint64_t &member, const Range &range);
Binding number(std::optional<int> &member, const Range &range);
Binding number(std::optional<double> &member, const Range &range,
               const std::string &absent = "auto");
Binding positive_or_empty(double &member);        ///< an empty value stands for zero
Binding threshold(std::optional<double> &member); ///< "off" stands for infinity

Binding triple(Point &member, const Range &range);
Binding triple(Counts &member, const Range &range);
Binding triple(std::optional<Counts> &member, const Range &range);

/// A formula in x, y, z and the variables `more`. Its sign is checked here only if it is constant.
Binding formula(Expression &member, Sign sign, const std::vector<Variable> &more = {});
Binding formula(std::optional<Expression> &member, Sign sign,
                const std::vector<Variable> &more = {});
Binding formulas(VectorExpression &member);
Binding formulas(std::optional<VectorExpression> &member);

Binding path(std::string &member);
Binding name_or_auto(std::optional<std::string> &member);
Binding names(std::vector<std::string> &member);

/// Whether a value is this word, whatever its letter case and its quotes.
bool is_word(const std::string &value, const std::string &word);

/// Extends the binding that `make` gives for a T by a word that stands for the empty optional.
template <typename T, typename Make>
Binding or_absent(std::optional<T> &member, const std::string &absent, Make make)
{
  T sample{};
  Binding binding = make(sample);
  binding.pattern.words.insert(binding.pattern.words.begin(), absent);
  binding.read = [&member, absent, make](const std::string &value, const Location &location) {
    member.reset();
    if (!is_word(value, absent))
      make(member.emplace()).read(value, location);
  };
  binding.write = [&member, absent, make] { return member ? make(*member).write() : absent; };
  return binding;
}

template <typename T>
using Choices = std::vector<std::pair<std::string, T>>;

template <typename T>
Binding choice(T &member, const Choices<T> &choices)
{
  Pattern pattern;
  for (const auto &option : choices)
    pattern.words.push_back(option.first);
  using Option = typename Choices<T>::value_type;
  return {
      pattern,
      [&member, choices](const std::string &value, const Location &) {
        member = std::ranges::find(choices, value, &Option::first)->second;
      },
      [&member, choices] { return std::ranges::find(choices, member, &Option::second)->first; }};
}

inline Binding flag(bool &member)
{
  return choice(member, {{"true", true}, {"false", false}});
}

} // namespace curlew::input
