#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/materials/axis_formulas.h>

#include <algorithm>

namespace curlew::materials {

AxisFormulas::AxisFormulas(std::string_view text, const std::vector<input::Variable> &variables,
                           const input::Location &location)
{
  if (text.find(';') == std::string_view::npos) {
    formulas.emplace_back(text, variables, location);
    return;
  }
  const input::VectorExpression three(text, variables, location);
  formulas = {three[0], three[1], three[2]};
}

bool AxisFormulas::is_constant() const
{
  return std::ranges::all_of(formulas, &input::Expression::is_constant);
}

bool AxisFormulas::is_zero() const
{
  return equals(0);
}

bool AxisFormulas::equals(double number) const
{
  return std::ranges::all_of(formulas, [=](const input::Expression &formula) {
    return formula.is_constant() && formula({}) == number;
  });
}

Vector3 AxisFormulas::at(const Site &site, input::Sign sign) const
{
  const double first = fem::evaluate_at(formulas[0], sign, site);
  if (is_isotropic())
    return {first, first, first};
  return {first, fem::evaluate_at(formulas[1], sign, site),
          fem::evaluate_at(formulas[2], sign, site)};
}

std::string AxisFormulas::text() const
{
  std::vector<std::string> texts(formulas.size());
  std::ranges::transform(formulas, texts.begin(), &input::Expression::text);
  return input::join(texts, "; ");
}

input::Binding axis_formulas(AxisFormulas &member, input::Sign sign,
                             const std::vector<input::Variable> &variables)
{
  input::Expression single;
  input::Pattern pattern = input::formula(single, sign, variables).pattern;
  pattern.text += ", or three for x, y and z with semicolons between them";
  const auto read = [&member, sign, variables](const std::string &value,
                                               const input::Location &location) {
    member = AxisFormulas(input::unquote(value), variables, location);
    for (const std::string &part : input::split(member.text(), ';')) {
      input::Expression checked;
      input::formula(checked, sign, variables).read(part, location);
    }
  };
  return {std::move(pattern), read, [&member] { return member.text(); }, "; "};
}

input::Binding axis_formulas(std::optional<AxisFormulas> &member, input::Sign sign,
                             const std::vector<input::Variable> &variables)
{
  return input::or_absent(member, "", [sign, variables](AxisFormulas &value) {
    return axis_formulas(value, sign, variables);
  });
}

} // namespace curlew::materials
