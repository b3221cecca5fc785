#include "enclosures.h"
#include "formula_syntax.h"

#include <curlew/input/definitions.h>
#include <curlew/input/table_function.h>
#include <curlew/input/text.h>
#include <curlew/input/time_bounds.h>
#include <curlew/input/waveform.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <charconv>
#include <string>

namespace curlew::input {
namespace {

struct InfixOperator {
  std::string_view symbol;
  int precedence = 0;
};

// The precedences are those of muparser. A symbol is listed before any shorter one that it starts
// with.
constexpr int sign_precedence = 6, power_precedence = 7;
// clang-format off
constexpr auto infix_operators = std::to_array<InfixOperator>({
    {"||", 1}, {"&&", 2}, {"<=", 4}, {">=", 4}, {"==", 4}, {"!=", 4}, {"<", 4}, {">", 4},
    {"+", 5}, {"-", 5}, {"*", 6}, {"/", 6}, {"^", power_precedence}});
// clang-format on

} // namespace

/// Compiles a formula by recursive descent. muparser has already accepted the formula, but keeps
/// its own tree private.
class TimeBounds::Compiler {
public:
  Compiler(std::string_view text, const Location &origin, TimeBounds &bounds)
      : rest(text), location(origin), target(bounds)
  {
  }

  void conditional()
  {
    operation(0);
    if (!take("?"))
      return;
    conditional();
    take(":");
    conditional();
    apply("if", 3);
  }

private:
  struct Dependence {
    bool on_space = false, on_time = false;
  };

  bool take(std::string_view symbol)
  {
    rest = trim(rest);
    if (!rest.starts_with(symbol))
      return false;
    rest.remove_prefix(symbol.size());
    return true;
  }

  /// Reads up to the first operator that binds no tighter than this precedence.
  void operation(int precedence)
  {
    operand();
    for (;;) {
      const auto *const next = std::ranges::find_if(infix_operators, [&](const InfixOperator &op) {
        return op.precedence > precedence && take(op.symbol);
      });
      if (next == infix_operators.end())
        return;
      operation(next->precedence == power_precedence ? sign_precedence : next->precedence);
      apply(next->symbol, 2);
    }
  }

  void operand()
  {
    if (take("-")) {
      operation(sign_precedence);
      apply("negate", 1);
    } else if (take("+"))
      operation(sign_precedence);
    else if (take("(")) {
      conditional();
      take(")");
    } else if (!rest.empty() && is_letter(rest[0]))
      named();
    else {
      double number = 0;
      const char *end = std::from_chars(rest.data(), rest.data() + rest.size(), number).ptr;
      rest.remove_prefix(end - rest.data());
      add_leaf({.constant = number});
    }
  }

  void named()
  {
    const std::string_view name(rest.begin(), std::ranges::find_if_not(rest, is_name_character));
    rest.remove_prefix(name.size());
    if (take("(")) {
      int n_arguments = 0;
      for (; !take(")") && !rest.empty(); take(","), ++n_arguments)
        conditional();
      return apply(name, n_arguments);
    }
    const std::size_t variable = std::string_view("xyzt").find(name);
    if (name.size() == 1 && variable != std::string_view::npos)
      add_leaf({.variable = static_cast<Variable>(variable)});
    else
      add_leaf({.constant = Expression(name, {}, location)({})});
  }

  void add_leaf(const Instruction &leaf)
  {
    target.program.push_back(leaf);
    operands.push_back({.on_space = leaf.variable && leaf.variable != Variable::t,
                        .on_time = leaf.variable == Variable::t});
  }

  void apply(std::string_view name, int n_arguments)
  {
    Dependence result;
    for (int i = 0; i < n_arguments; ++i, operands.pop_back()) {
      result.on_space |= operands.back().on_space;
      result.on_time |= operands.back().on_time;
    }
    operands.push_back(result);
    const EnclosureRule rule = enclosure_rule(name);
    target.moving_jump |= rule.switches && result.on_space && result.on_time;
    target.program.push_back({.function = rule.function, .n_arguments = n_arguments});
    if (const Definitions::Entry *const entry = use_definition(name, location))
      target.program.back().table = entry->table;
  }

  std::string_view rest;
  const Location &location;
  TimeBounds &target;
  std::vector<Dependence> operands; ///< of the results that the program so far leaves
};

TimeBounds::TimeBounds(const Expression &formula) : waveform(formula.waveform())
{
  assert(!formula.depends_on_field());
  if (formula.is_constant())
    program.push_back({.constant = formula({})});
  else
    Compiler(to_muparser_syntax(formula.text(), formula.location()), formula.location(), *this)
        .conditional();
}

Enclosure TimeBounds::operator()(const Point &point, Interval time) const
{
  assert(time.low <= time.high);
  stack.clear();
  for (const Instruction &step : program)
    if (step.function != nullptr) {
      const auto operands = std::span(stack).last(step.n_arguments);
      const Enclosure result = step.table ? step.table->within(operands) : step.function(operands);
      stack.resize(stack.size() - step.n_arguments);
      stack.push_back(result);
    } else if (step.variable == Variable::t)
      stack.push_back({time, {1, 1}});
    else {
      const double value = step.variable ? point[static_cast<int>(*step.variable)] : step.constant;
      stack.push_back({{value, value}, {}});
    }
  return waveform ? stack.back() * waveform->within(time) : stack.back();
}

} // namespace curlew::input
