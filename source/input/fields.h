#pragma once

#include "pattern.h"

#include <curlew/input/settings.h>

#include <algorithm>
#include <functional>

// A field ties a pattern to a member of the settings, which must outlive it.

namespace curlew::input {

struct Field {
  Pattern pattern;

  /// Sets the member from a value that fits the pattern. Free text may still be refused.
  std::function<void(const std::string &value, const Location &location)> read;

  /// The member as a value that reads back the same.
  std::function<std::string()> write;

  std::string separator = ", "; ///< stands for the commas of a JSON array

  /// The same field, which also notes where its value came from.
  Field at(Location &location) &&;
};

Field number(int &member, const Range &range);
Field number(double &member, const Range &range);
Field number(std::uint64_t &member, const Range &range);
Field number(std::optional<int> &member, const Range &range);
Field number(std::optional<double> &member, const Range &range, const std::string &absent = "auto");
Field positive_or_empty(double &member);        ///< empty is zero
Field threshold(std::optional<double> &member); ///< off is infinity

Field triple(Point &member, const Range &range);
Field triple(Counts &member, const Range &range);
Field triple(std::optional<Counts> &member, const Range &range);
Field partition(PartitionSettings &member, const Range &blocks);

/// What the values of a formula must be. Only a constant is checked here.
enum class Sign { any, non_negative, positive };

Field formula(Expression &member, Sign sign);
Field formula(std::optional<Expression> &member, Sign sign, const std::vector<Variable> &more = {});
Field formulas(VectorExpression &member);
Field formulas(std::optional<VectorExpression> &member);

Field path(std::string &member);
Field name_or_auto(std::optional<std::string> &member);
Field names(std::vector<std::string> &member);
Field probes(std::vector<Probe> &member);

template <typename T>
using Choices = std::vector<std::pair<std::string, T>>;

template <typename T>
Field choice(T &member, const Choices<T> &choices)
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

inline Field flag(bool &member)
{
  return choice(member, {{"true", true}, {"false", false}});
}

} // namespace curlew::input
