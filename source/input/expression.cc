#include "formula_syntax.h"

#include <curlew/input/definitions.h>
#include <curlew/input/expression.h>
#include <curlew/input/table_function.h>
#include <curlew/input/text.h>
#include <curlew/input/units.h>
#include <curlew/input/waveform.h>

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>

namespace curlew::input {
namespace {

constexpr std::array variable_names{"x",  "y",  "z", "t",     "B",    "Bx",
                                    "By", "Bz", "T", "Bperp", "Bpar", "angle"};

int index(Variable variable)
{
  return static_cast<int>(variable);
}

/// Adds what deal.II's FunctionParser has beyond muparser. Its random numbers are left out, since
/// they would make results depend on the number of ranks.
void define_functions(mu::Parser &parser)
{
  parser.ClearConst(); // muparser's _pi has only 13 digits
  for (const char *name : {"pi", "Pi", "PI"})
    parser.DefineConst(name, std::numbers::pi);
  parser.DefineConst("mu0", mu0);

  // clang-format off
  parser.DefineFun("if", +[](double test, double yes, double no) { return test != 0 ? yes : no; });
  parser.DefineFun("int", +[](double a) { return std::round(a); });
  parser.DefineFun("floor", +[](double a) { return std::floor(a); });
  parser.DefineFun("ceil", +[](double a) { return std::ceil(a); });
  parser.DefineFun("cot", +[](double a) { return 1 / std::tan(a); });
  parser.DefineFun("csc", +[](double a) { return 1 / std::sin(a); });
  parser.DefineFun("sec", +[](double a) { return 1 / std::cos(a); });
  parser.DefineFun("log", +[](double a) { return std::log(a); });
  parser.DefineFun("erf", +[](double a) { return std::erf(a); });
  parser.DefineFun("erfc", +[](double a) { return std::erfc(a); });
  parser.DefineFun("pow", +[](double a, double b) { return std::pow(a, b); });
  parser.DefineFun("mod", +[](double a, double b) { return a - b * std::floor(a / b); });

  // muparser's own formulas for these lose digits, and all of them for asinh(-1e8).
  parser.DefineFun("asinh", +[](double a) { return std::asinh(a); });
  parser.DefineFun("acosh", +[](double a) { return std::acosh(a); });
  parser.DefineFun("atanh", +[](double a) { return std::atanh(a); });
  parser.DefineFun("log2", +[](double a) { return std::log2(a); });
  // clang-format on
}

/// Defines the constants and tables that the formula uses. The location keeps the tables alive, and
/// the check of the syntax counts their arguments.
void define_user_names(mu::Parser &parser, std::string_view formula, const Location &location)
{
  const auto look_up = +[](void *table, const double *arguments, int n) {
    return (*static_cast<const TableFunction *>(table))({arguments, arguments + n});
  };
  for (const std::string_view name : names_in(formula))
    if (const Definitions::Entry *const entry = use_definition(name, location);
        entry && entry->table)
      parser.DefineFunUserData(std::string(name), look_up,
                               const_cast<TableFunction *>(entry->table.get()), false);
    else if (entry)
      parser.DefineConst(std::string(name), entry->constant);
}

std::string explain_unknown_name(const mu::Parser &parser, const std::string &name,
                                 const std::vector<std::string> &variables,
                                 const Location &location)
{
  std::vector<std::string> known = variables;
  for (const auto &function : parser.GetFunDef())
    known.push_back(function.first);
  if (std::ranges::count(known, name) > 0)
    return fmt::format("{0} needs its argument in brackets, as in {0}(x).", name);
  known.insert(known.end(), {"pi", "mu0"});
  std::ranges::move(defined_names(location), std::back_inserter(known));
  return fmt::format("{} is not known; the variables here are {}.{}", cite(name),
                     join(variables, ", "), did_you_mean(name, known));
}

std::string explain(const mu::ParserError &error, const mu::Parser &parser,
                    const std::vector<std::string> &variables, const Location &location)
{
  const std::string token(trim(error.GetToken()));
  switch (error.GetCode()) {
  case mu::ecUNASSIGNABLE_TOKEN:
    if (!token.empty() && is_letter(token[0]))
      return explain_unknown_name(parser, token, variables, location);
    return fmt::format("{} is not a number within the range of double precision.", cite(token));
  case mu::ecUNEXPECTED_VAR:
  case mu::ecUNEXPECTED_VAL:
  case mu::ecUNEXPECTED_FUN:
    return fmt::format("an operator is missing before {}. Write a product as 2*x.", cite(token));
  case mu::ecUNEXPECTED_EOF:
    return "it ends too early. Complete it; a line that ends in \\ continues on the next.";
  case mu::ecTOO_MANY_PARAMS:
    return fmt::format("{} has too many arguments.{}", token,
                       decimal_comma_advice(parser.GetExpr()));
  default:
    return error.GetMsg() + (error.GetMsg().ends_with('.') ? "" : ".");
  }
}

} // namespace

std::string_view name_of(Variable variable)
{
  return variable_names[index(variable)];
}

bool is_built_in(const std::string &name)
{
  mu::Parser parser;
  define_functions(parser);
  return parser.GetFunDef().contains(name) || parser.GetConst().contains(name) ||
         std::ranges::count(variable_names, name) > 0;
}

struct Expression::Formula {
  mu::Parser parser;
  std::array<double, variable_names.size()> values{}; ///< the parser points to these
  std::array<bool, variable_names.size()> used{};
};

Expression::Expression(double value) : constant(value), source(to_text(value)) {}

Expression::Expression(std::string_view text, const std::vector<Variable> &further_variables,
                       Location location)
    : source(trim(text)), origin(std::move(location))
{
  if (const auto number = to_number(source)) {
    constant = *number;
    return;
  }

  formula = std::make_shared<Formula>();
  mu::Parser &parser = formula->parser;
  std::vector<Variable> variables{Variable::x, Variable::y, Variable::z};
  variables.insert(variables.end(), further_variables.begin(), further_variables.end());
  std::vector<std::string> names;
  try {
    define_functions(parser);
    define_user_names(parser, source, origin);
    for (const Variable variable : variables) {
      names.emplace_back(variable_names[index(variable)]);
      parser.DefineVar(names.back(), &formula->values[index(variable)]);
    }
    // The optimiser rounds the constant operands of && and || to whole numbers, so 0.5 is false.
    parser.EnableOptimizer(source.find_first_of("&|") == npos);
    parser.SetExpr(to_muparser_syntax(source, origin));
    for (const Variable variable : variables)
      formula->used[index(variable)] = uses_name(source, variable_names[index(variable)]);
    // A table ignores NaN, so this trial does not count as leaving its data.
    formula->values.fill(NAN);
    // The first evaluation compiles the formula, so that no later one can throw.
    constant = parser.Eval();
  } catch (const mu::ParserError &error) {
    refuse_formula(source, origin, explain(error, parser, names, origin));
  }

  if (std::ranges::count(formula->used, true) == 0) {
    formula.reset();
    if (!std::isfinite(constant))
      refuse(origin, fmt::format("is {}, which is not finite. Look for a division by zero, an "
                                 "overflow or the root of a negative number.",
                                 cite(source)));
  }
}

bool Expression::depends_on(Variable variable) const
{
  return (formula && formula->used[index(variable)]) || (shape && variable == Variable::t);
}

bool Expression::depends_on_position() const
{
  return depends_on(Variable::x) || depends_on(Variable::y) || depends_on(Variable::z);
}

bool Expression::depends_on_normal() const
{
  return depends_on(Variable::Bperp) || depends_on(Variable::Bpar) || depends_on(Variable::angle);
}

bool Expression::depends_on_direction() const
{
  return depends_on(Variable::Bx) || depends_on(Variable::By) || depends_on(Variable::Bz) ||
         depends_on_normal();
}

std::string Expression::text_with(Variable variable, std::string_view replacement) const
{
  std::string result;
  for (auto first = source.begin(); first != source.end();) {
    const auto end = std::max(first + 1, std::find_if_not(first, source.end(), is_name_character));
    if (std::string_view(first, end) == name_of(variable))
      result.append("(").append(replacement).append(")");
    else
      result.append(first, end);
    first = end;
  }
  return result;
}

double Expression::evaluate(const Point &point, double t, const Vector3 &B) const
{
  Arguments arguments(point);
  arguments.t = t;
  arguments.B = B;
  return evaluate(arguments);
}

double Expression::evaluate(const Arguments &arguments) const
{
  const double factor = shape ? (*shape)(arguments.t) : 1;
  if (!formula)
    return factor * constant;
  const auto [x, y, z] = arguments.point;
  const Vector3 B =
      arguments.B == Vector3{} && depends_on_direction() ? Vector3{0, 0, 1e-30} : arguments.B;
  auto &values = formula->values;
  values = {x, y, z, arguments.t, norm(B), B[0], B[1], B[2], arguments.T};
  if (depends_on_normal()) {
    const double along = dot(B, arguments.normal), across = norm(cross(B, arguments.normal));
    values[index(Variable::Bperp)] = std::abs(along);
    values[index(Variable::Bpar)] = across;
    if (depends_on(Variable::angle))
      values[index(Variable::angle)] = std::atan2(across, along) / std::numbers::pi * 180;
  }
  return factor * formula->parser.Eval();
}

Expression Expression::times(std::shared_ptr<const Waveform> factor) const
{
  assert(!shape);
  Expression product = *this;
  if (!is_zero())
    product.shape = std::move(factor);
  return product;
}

VectorExpression::VectorExpression(std::string_view text,
                                   const std::vector<Variable> &further_variables,
                                   const Location &location)
{
  std::vector<std::string> parts = split(text, ';');
  if (parts.size() == components.size() + 1 && parts.back().empty())
    parts.pop_back();
  if (parts.size() != components.size())
    refuse(location, fmt::format("must have three components with semicolons between them, as in "
                                 "\"0; 0; 1\", but is {}.",
                                 cite(trim(text))));
  for (std::size_t i = 0; i < components.size(); ++i)
    components[i] = Expression(unquote(parts[i]), further_variables, location);
}

bool VectorExpression::is_constant() const
{
  return std::ranges::all_of(components, &Expression::is_constant);
}

VectorExpression VectorExpression::times(const std::shared_ptr<const Waveform> &factor) const
{
  VectorExpression product = *this;
  for (Expression &component : product.components)
    component = component.times(factor);
  return product;
}

bool VectorExpression::varies_in_space() const
{
  return depends_on(Variable::x) || depends_on(Variable::y) || depends_on(Variable::z);
}

bool VectorExpression::is_zero() const
{
  return std::ranges::all_of(components, &Expression::is_zero);
}

bool VectorExpression::depends_on(Variable variable) const
{
  return std::ranges::any_of(components,
                             [&](const Expression &part) { return part.depends_on(variable); });
}

std::string VectorExpression::text() const
{
  return join({components[0].text(), components[1].text(), components[2].text()}, "; ");
}

} // namespace curlew::input
