#include "media.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/materials/remanence.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::physics::eddy_h {
namespace {

/// A superconductor whose Jc depends on B, and that is given no normal state, has one of so many
/// times Ec / Jc(0): 1e-3 ohm m at 1e8 A/m^2. Without it nothing bounds the resistivity as Jc
/// falls.
constexpr double implied_normal_state = 1e9;

/// Below this fraction of its value without a field, Jc counts as zero.
constexpr double vanishing_fraction = 1e-12;

double resistivity_from(const input::Expression &conductivity, const Vector3 &point)
{
  const double resistivity = 1 / fem::evaluate(conductivity, input::Sign::non_negative, point);
  if (!std::isfinite(resistivity))
    refuse(conductivity.location(),
           fmt::format(
               "is zero at ({:.6g}, {:.6g}, {:.6g}), but a conductor must conduct throughout. The "
               "H-formulation knows no perfect insulator.\nGive air and insulators a small one, "
               "such as 1 S/m, or a material of their own under Formulation = h-phi.",
               point[0], point[1], point[2]));
  return resistivity;
}

/// A formula may divide by B to find the field's direction, which is then taken to be z.
Vector3 with_direction(const input::Expression &formula, const Vector3 &B)
{
  return B == Vector3{} && formula.depends_on_direction() ? Vector3{0, 0, 1e-30} : B;
}

double exponent_of(const input::Expression &formula, const Vector3 &point, const Vector3 &B)
{
  const double n = formula(point, 0, with_direction(formula, B));
  if (!(n >= 1 && n <= greatest_exponent))
    refuse(formula.location(),
           fmt::format("is {:.6g} at ({:.6g}, {:.6g}, {:.6g}) and B = {:.6g} T, but must be from 1 "
                       "to {:g}.\nBound it, as in max(1, {}).",
                       n, point[0], point[1], point[2], norm(B), greatest_exponent,
                       formula.text()));
  return n;
}

/// Adds the power law to a law that has the normal state, if one is given.
void add_power_law(const Material &material, const input::Expression &formula, const Vector3 &point,
                   const Vector3 &B, Conduction &law)
{
  law.critical_electric_field = material.critical_electric_field;
  law.exponent = exponent_of(material.exponent, point, B);
  const bool has_normal_state = material.ohmic.is_given();
  const double without_field =
      fem::evaluate(formula, has_normal_state ? input::Sign::non_negative : input::Sign::positive,
                    point, 0, with_direction(formula, {}));
  law.critical_current_density = without_field;
  if (!formula.depends_on_field())
    return;

  const double Jc = fem::evaluate(formula, input::Sign::any, point, 0, with_direction(formula, B));
  if (!has_normal_state && Jc <= 0)
    refuse(formula.location(),
           fmt::format("is {:.6g} at B = {:.6g} T, but must be positive in a material without a "
                       "normal state.\nGive the material a Resistivity, or change \"{}\".",
                       Jc, norm(B), formula.text()));
  law.critical_current_density = Jc > vanishing_fraction * without_field ? Jc : 0;
  if (!has_normal_state)
    law.ohmic_resistivity = implied_normal_state * law.critical_electric_field / without_field;
}

} // namespace

Media::Media(std::vector<Material> formulas) : materials(std::move(formulas))
{
  const auto is_number = [](const std::optional<input::Expression> &formula) {
    return !formula || formula->is_constant();
  };
  for (const Material &material : materials)
    constant.push_back(static_cast<char>(
        is_number(material.ohmic.resistivity) && is_number(material.ohmic.conductivity) &&
        is_number(material.critical_current_density) && material.exponent.is_constant() &&
        material.relative_permeability.is_constant()));
}

bool Media::is_superconductor(int material) const
{
  return !resistivity_bounds && materials[material].critical_current_density.has_value();
}

bool Media::has_superconductor() const
{
  return !resistivity_bounds && std::ranges::any_of(materials, [](const Material &material) {
    return material.critical_current_density.has_value();
  });
}

bool Media::is_linear(int material) const
{
  return !is_superconductor(material) && materials[material].curve == nullptr;
}

bool Media::is_linear() const
{
  return !has_superconductor() && std::ranges::all_of(materials, [](const Material &material) {
    return material.curve == nullptr;
  });
}

bool Media::depends_on_field(int material) const
{
  return is_superconductor(material) &&
         materials[material].critical_current_density->depends_on_field();
}

double Media::permeability(int material, const Vector3 &point) const
{
  return mu0 *
         fem::evaluate(materials[material].relative_permeability, input::Sign::positive, point);
}

Vector3 Media::remanence(int material, const Vector3 &point) const
{
  const Material &given = materials[material];
  return curlew::materials::remanence_at(given.remanence, given.curve, point);
}

Vector3 Media::flux_density(int material, const Vector3 &point, const Vector3 &H) const
{
  return MagneticLaw{1 / permeability(material, point), materials[material].curve,
                     remanence(material, point)}
      .flux_density(H);
}

Conduction Media::own_conduction(int material, const Vector3 &point, const Vector3 &B) const
{
  const Material &formulas = materials[material];
  Conduction law;
  if (formulas.ohmic.resistivity)
    law.ohmic_resistivity = fem::evaluate(
        *formulas.ohmic.resistivity,
        formulas.critical_current_density ? input::Sign::positive : input::Sign::non_negative,
        point);
  else if (formulas.ohmic.conductivity)
    law.ohmic_resistivity = resistivity_from(*formulas.ohmic.conductivity, point);
  if (formulas.critical_current_density)
    add_power_law(formulas, *formulas.critical_current_density, point, B, law);
  return law;
}

double Media::typical_resistivity(int material, const Vector3 &point) const
{
  const Conduction law = own_conduction(material, point, {});
  return law.resistivity(law.critical_current_density).secant;
}

Conduction Media::conduction(int material, const Vector3 &point, const Vector3 &B) const
{
  if (!materials[material].has_eddy_currents)
    return own_conduction(material, point, B);
  if (resistivity_bounds)
    return {.ohmic_resistivity = std::clamp(typical_resistivity(material, point),
                                            resistivity_bounds->first, resistivity_bounds->second)};
  Conduction law = own_conduction(material, point, B);
  if (!least_diffusivities.empty())
    law.ohmic_resistivity = std::max(law.ohmic_resistivity,
                                     least_diffusivities[material] * permeability(material, point));
  return law;
}

Media Media::ohmic(double least, double highest) const
{
  assert(0 < least && least <= highest);
  Media stand_ins = *this;
  stand_ins.resistivity_bounds = {least, highest};
  return stand_ins;
}

Media Media::resistive(std::vector<double> diffusivities) const
{
  Media stand_ins = *this;
  stand_ins.least_diffusivities = std::move(diffusivities);
  for (Material &material : stand_ins.materials) {
    material.curve = nullptr;
    if (material.critical_current_density) {
      material.critical_current_density.reset();
      material.ohmic = {.resistivity = input::Expression(0.0)};
    }
  }
  return stand_ins;
}

} // namespace curlew::physics::eddy_h
