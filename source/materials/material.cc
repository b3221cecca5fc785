#include <curlew/input/text.h>
#include <curlew/materials/material.h>

#include <algorithm>

namespace curlew::materials {
namespace {

void append_parts(std::vector<const input::Expression *> &list, const AxisFormulas &formulas)
{
  std::ranges::transform(formulas.parts(), std::back_inserter(list),
                         [](const input::Expression &part) { return &part; });
}

bool uses_temperature(const input::Expression *formula)
{
  return formula->depends_on(input::Variable::T);
}

} // namespace

bool Material::is_magnetic() const
{
  return saturates() || is_magnet() || !relative_permeability.equals(1) || loss_tangent != 0 ||
         has_sheet_currents();
}

bool Material::is_permeable() const
{
  return saturates() || !relative_permeability.is_constant() ||
         std::ranges::any_of(relative_permeability.at({}, input::Sign::positive),
                             [](double mu) { return std::max(mu, 1 / mu) >= 2; });
}

bool Material::has_scalar_permeability() const
{
  const bool is_scalar =
      !saturates() && !is_laminated() && !strand_diameter && relative_permeability.is_isotropic();
  return is_scalar && !magnetic_law_varies();
}

bool Material::has_uniform_magnetic_law() const
{
  return relative_permeability.is_constant() && remanence.is_constant() && !remanence_in_T &&
         !frozen_reluctivity && magnetisation_factor.is_constant() &&
         (!is_laminated() || normal->is_constant());
}

bool Material::is_magnetoresistive() const
{
  return !is_superconductor() && ohms_law.is_given() &&
         std::ranges::any_of(ohms_law.formulas().parts(), &input::Expression::depends_on_field);
}

bool Material::magnetic_law_varies() const
{
  const auto depends_on_T = [](const input::Expression &part) { return uses_temperature(&part); };
  return has_temperature() && (remanence_in_T || depends_on_T(magnetisation_factor) ||
                               std::ranges::any_of(relative_permeability.parts(), depends_on_T));
}

bool Material::conduction_varies() const
{
  return is_magnetoresistive() ||
         (has_temperature() && std::ranges::any_of(electric_formulas(), uses_temperature));
}

std::vector<const input::Expression *> Material::magnetic_formulas() const
{
  const input::VectorExpression &Br = typed_remanence();
  std::vector<const input::Expression *> list{&magnetisation_factor, &Br[0], &Br[1], &Br[2]};
  append_parts(list, relative_permeability);
  return list;
}

std::vector<const input::Expression *> Material::electric_formulas() const
{
  std::vector<const input::Expression *> list;
  if (const auto &Jc = superconductivity.critical_current_density)
    list = {&*Jc, &superconductivity.exponent};
  if (ohms_law.is_given())
    append_parts(list, ohms_law.formulas());
  if (contact)
    list.push_back(&contact->resistance);
  return list;
}

std::vector<const input::Expression *> Material::formulas() const
{
  std::vector<const input::Expression *> list = magnetic_formulas();
  std::ranges::copy(electric_formulas(), std::back_inserter(list));
  if (!thermal.conductivity)
    return list;
  append_parts(list, *thermal.conductivity);
  list.push_back(&thermal.source);
  if (thermal.specific_heat)
    list.push_back(&*thermal.specific_heat);
  if (thermal.density)
    list.push_back(&*thermal.density);
  return list;
}

void Material::set_initial_temperature(const std::optional<input::Expression> &temperature)
{
  initial_temperature = temperature;
  for (const input::Expression *formula : formulas())
    if (uses_temperature(formula) && !temperature)
      refuse(formula->location(),
             "uses the temperature T, but there is none. Set Heat/Initial temperature, in kelvin.");
  if (!remanence_in_T || !temperature)
    return;
  std::vector<std::string> parts(3);
  for (int axis = 0; axis < 3; ++axis)
    parts[axis] = (*remanence_in_T)[axis].text_with(input::Variable::T, temperature->text());
  remanence = input::VectorExpression(input::join(parts, "; "), {input::Variable::t},
                                      remanence_in_T->location());
}

} // namespace curlew::materials
