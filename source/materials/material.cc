#include <curlew/input/text.h>
#include <curlew/materials/material.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::materials {
namespace {

using input::Range;

/// Three formulas that must not hold the time.
template <typename Member>
input::Binding formulas_in_space(Member &member)
{
  input::Binding binding = formulas(member);
  binding.pattern.text = "three formulas in x, y, z with semicolons between them";
  return binding;
}

std::vector<input::Key> magnetic_keys(Material &material, Regime regime)
{
  return {
      {"Relative permeability",
       axis_formulas(material.relative_permeability, input::Sign::positive), "mu / mu0."},
      {.name = "BH curve",
       .binding = input::path(material.bh_file).at(material.bh_location),
       .meaning = "A table of B and H for iron that saturates, or a magnet's demagnetisation "
                  "curve, in place of Relative permeability.",
       .is_refused = regime == Regime::harmonic},
      {.name = "Remanence",
       .binding = formulas_in_space(material.remanence),
       .meaning = "Br in tesla, which makes the material a permanent magnet with B = mu H + Br.",
       .is_refused = regime == Regime::harmonic},
      {.name = "Loss tangent",
       .binding = input::number(material.loss_tangent, Range::at_least(0))
                      .at(material.loss_tangent_location),
       .meaning = "tan delta, which makes the permeability mu (1 - i tan delta). A steady field "
                  "has no such loss.",
       .is_refused = regime == Regime::transient},
      steinmetz_key(material.steinmetz)};
}

std::vector<input::Key> lamination_keys(Material &material)
{
  return {{"Normal", formulas_in_space(material.normal),
           "The direction across the laminations, in which no current flows."},
          {"Stacking factor",
           input::number(material.stacking_factor, Range::from_to(1e-3, 1))
               .at(material.stacking_factor_location),
           "The metal's share of a laminated body. The material's laws are those of the metal."},
          {"Lamination thickness",
           input::number(material.lamination_thickness, Range::above(0), "")
               .at(material.thickness_location),
           "In metres. With the metal's conductivity, it adds the eddy currents within each "
           "lamination."}};
}

void check_magnetic_keys(const Material &material)
{
  if (material.remanence.depends_on(input::Variable::t))
    refuse(material.remanence.location(), "uses the time t, but a magnet is permanent. Remove it.");
  if (material.saturates() && !material.relative_permeability.equals(1))
    refuse(material.bh_location,
           fmt::format("and {} both give the material's permeability. Keep one.",
                       material.relative_permeability.location().key));
}

void check_laminations(const Material &material)
{
  if (!material.normal) {
    if (material.stacking_factor != 1 || material.has_sheet_currents())
      refuse(material.has_sheet_currents() ? material.thickness_location
                                           : material.stacking_factor_location,
             "needs the direction across the laminations. Give it as the material's Normal, such "
             "as 0; 0; 1.");
    return;
  }
  const input::Location &location = material.normal->location();
  if (material.normal->depends_on(input::Variable::t))
    refuse(location, "uses the time t, but laminations do not move. Remove it.");
  if (material.is_magnet() || material.is_superconductor())
    refuse(location, "makes the material laminated, which a magnet or a superconductor cannot be. "
                     "Remove the key, and mesh the pieces if their gaps matter.");
  if (material.has_sheet_currents() &&
      (!material.ohms_law.conducts() || !material.ohms_law.is_isotropic()))
    refuse(material.thickness_location,
           "needs the conductivity of the metal, as one formula. Give the material a Conductivity "
           "or a Resistivity, or remove the thickness.");
}

void check_regime(const Material &material, Regime regime)
{
  if (regime == Regime::transient && material.loss_tangent != 0)
    refuse(material.loss_tangent_location,
           "describes the loss under a sine, and has no meaning in time. Set Problem = harmonic, "
           "or give the material a Steinmetz law instead.");
  if (const auto &Jc = material.superconductivity.critical_current_density;
      Jc && regime != Regime::transient)
    refuse(Jc->location(), "makes the material a superconductor, whose currents depend on its past "
                           "and are not linear. Set Problem = transient.");
  if (regime != Regime::harmonic)
    return;
  if (material.saturates())
    refuse(material.bh_location,
           "makes the material nonlinear, and a harmonic problem must be linear. Give it a "
           "Relative permeability instead, or set Problem = transient.");
  if (material.is_magnet())
    refuse(material.remanence.location(),
           "gives a steady field, which has no part in a harmonic problem. Remove it, or set "
           "Problem = transient.");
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
  return !saturates() && !normal && relative_permeability.is_isotropic();
}

bool Material::has_uniform_magnetic_law() const
{
  return relative_permeability.is_constant() && remanence.is_constant() &&
         (!normal || normal->is_constant());
}

std::vector<input::Key> keys_of(Material &material, Regime regime)
{
  std::vector<input::Key> keys = keys_of(material.ohms_law);
  std::ranges::move(magnetic_keys(material, regime), std::back_inserter(keys));
  std::ranges::move(lamination_keys(material), std::back_inserter(keys));
  for (input::Key &key : keys_of(material.superconductivity)) {
    key.is_refused = regime != Regime::transient;
    keys.push_back(std::move(key));
  }
  return keys;
}

void check(const Material &material, Regime regime)
{
  check_regime(material, regime);
  check(material.ohms_law);
  check_magnetic_keys(material);
  check_laminations(material);
  if (material.is_superconductor() && !material.ohms_law.is_isotropic())
    refuse(material.ohms_law.formulas().location(),
           "has three formulas, but the normal state of a superconductor takes one.");
}

} // namespace curlew::materials
