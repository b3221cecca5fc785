#pragma once

#include "cards.h"

#include <curlew/input/expression.h>

#include <initializer_list>

namespace curlew::physics::circuits {

/// A number with one of SPICE's suffixes, such as 10uF, 1.5Meg or 4k7.
std::optional<double> spice_number(std::string_view word);

/// The parameters and the models that a card can name. All functions throw InputError.
class Scope {
public:
  /// The arguments must outlive the scope. The outer one has the names that the block lacks.
  explicit Scope(const Block &its_block, Scope *its_outer = nullptr)
      : block(its_block), outer(its_outer)
  {
  }

  void set(const std::string &name, double value) { values[name] = value; }

  /// Whether the word at this place is a number, a formula in braces, or a parameter.
  bool is_value(const Card &card, std::size_t place) const;
  double value(const Card &card, std::size_t place);

  /// The .model that the card names at this place, which must be of this type.
  const Card &model(const Card &card, std::size_t place, std::string_view type) const;

private:
  double evaluate(std::string_view formula, const input::Location &location, int depth);
  std::optional<double> parameter(const std::string &name, int depth);

  const Block &block;
  Scope *outer;
  std::map<std::string, double> values;
};

/// The "name = value" at the end of a card. Each is taken once, and none may be left.
class Assignments {
public:
  /// The card and the scope must outlive this. Throws InputError for other words from `start` on.
  Assignments(const Card &card, std::size_t start, Scope &scope);

  /// Throws InputError unless the value has this sign.
  std::optional<double> take(const std::string &name, input::Sign sign = input::Sign::any);

  /// The same, where the member keeps its value if there is no such assignment.
  void take(const std::string &name, input::Sign sign, double &member)
  {
    member = take(name, sign).value_or(member);
  }

  /// Throws InputError if one is left, but for those that mean nothing to a simulation.
  void finish(std::initializer_list<const char *> without_effect = {});

private:
  const Card &card;
  Scope &scope;
  std::map<std::string, std::size_t> places; ///< of the values
  std::vector<std::string> known;
};

} // namespace curlew::physics::circuits
