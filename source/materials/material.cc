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

input::Binding remanence_formulas(Material &material)
{
  input::Binding binding = formulas(material.remanence);
  binding.pattern.text = "three formulas in x, y, z, T with semicolons between them";
  binding.read = [&material](const std::string &value, const input::Location &location) {
    material.remanence = input::VectorExpression(
        input::unquote(value), {input::Variable::t, input::Variable::T}, location);
    material.remanence_in_T.reset();
    if (material.remanence.depends_on(input::Variable::T))
      material.remanence_in_T = material.remanence;
  };
  binding.write = [&material] {
    return material.remanence_in_T.value_or(material.remanence).text();
  };
  return binding;
}

void append_parts(std::vector<const input::Expression *> &list, const AxisFormulas &formulas)
{
  std::ranges::transform(formulas.parts(), std::back_inserter(list),
                         [](const input::Expression &part) { return &part; });
}

bool uses_temperature(const input::Expression *formula)
{
  return formula->depends_on(input::Variable::T);
}

std::vector<input::Key> magnetic_keys(Material &material, Regime regime)
{
  return {
      {"Relative permeability",
       axis_formulas(material.relative_permeability, input::Sign::positive, {input::Variable::T}),
       "mu / mu0."},
      {.name = "BH curve",
       .binding = input::path(material.bh_file).at(material.bh_location),
       .meaning = "A table of B and H for iron that saturates, or a magnet's demagnetisation "
                  "curve, in place of Relative permeability. A harmonic problem takes the "
                  "effective curve that follows from it."},
      {.name = "Remanence",
       .binding = remanence_formulas(material),
       .meaning = "Br in tesla, which makes the material a permanent magnet with B = mu H + Br.",
       .is_refused = regime == Regime::harmonic},
      {"Magnetisation factor",
       formula(material.magnetisation_factor, input::Sign::non_negative, {input::Variable::T}),
       "Multiplies B - mu0 H, the remanence included. It falls to zero at a Curie point."},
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
  return {
      {"Normal", formulas_in_space(material.normal),
       "The direction across the laminations, in which no current flows; or across the tapes of a "
       "superconductor, or the turns of a solid coil. Bperp, Bpar and angle refer to it. A sheet "
       "knows its own, and takes from this only which way it points."},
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

std::vector<input::Key> film_keys(Material &material, Regime regime)
{
  return {{"Thickness",
           input::number(material.sheet_thickness, Range::from_to(1e-12, 1e3), "")
               .at(material.sheet_location),
           "In metres. It makes the material a sheet on the physical surface of its name, whose "
           "thickness is not meshed."},
          {.name = "Skin",
           .binding = input::choice(material.has_surface_impedance,
                                    {{"meshed", false}, {"impedance", true}})
                          .at(material.skin_location),
           .meaning = "impedance replaces a conductor whose skin is far thinner than its size by "
                      "the impedance of its surface, so that its cells need not resolve anything.",
           .is_refused = regime != Regime::harmonic}};
}

void check_sheet(const Material &material)
{
  if (material.stacking_factor != 1 || material.has_sheet_currents())
    refuse(material.has_sheet_currents() ? material.thickness_location
                                         : material.stacking_factor_location,
           "makes the material laminated, which a sheet with a Thickness cannot be. Remove one of "
           "the keys.");
  if (material.normal && material.normal->depends_on(input::Variable::t))
    refuse(material.normal->location(), "uses the time t, but a sheet does not move. Remove it.");
}

void check_surface_impedance(const Material &material, Regime regime)
{
  const auto require = [&](bool holds, std::string_view fault) {
    if (!holds)
      refuse(material.skin_location, fmt::format("is impedance, {}.\nSet Skin = meshed.", fault));
  };
  require(regime == Regime::harmonic, "which only a harmonic problem has");
  require(material.conducts(), "but the material does not conduct");
  require(!material.is_sheet(), "but the material is a sheet, whose skin is resolved anyway");
  require(!material.is_laminated() && material.ohms_law.is_isotropic(),
          "but the material does not conduct alike in all directions");
  require(!material.saturates() && !material.is_magnetoresistive(),
          "but the depth of this material's skin depends on the field");
  require(!material.has_temperature(), "but the heat equation needs the body as it is");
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
  if (material.is_superconductor() &&
      (material.stacking_factor != 1 || material.has_sheet_currents()))
    refuse(material.has_sheet_currents() ? material.thickness_location
                                         : material.stacking_factor_location,
           "makes the material laminated, which a superconductor cannot be. Remove the key, and "
           "give the mean Critical current density of the stack.");
  if (!material.normal) {
    for (const input::Expression *formula : material.formulas())
      if (formula->depends_on_normal())
        refuse(formula->location(), "uses Bperp, Bpar or angle, which refer to the material's "
                                    "Normal. Give it one, such as 0; 0; 1.");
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
  if (material.is_magnet())
    refuse(location, "makes the material laminated, which a magnet cannot be. "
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
  for (const input::Expression *formula : material.formulas())
    if (formula->depends_on_direction())
      refuse(formula->location(), "depends on the direction of B, which a phasor lacks. Use B "
                                  "alone, which stands for its root mean square.");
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
  const auto on_T = [](const input::Expression &part) { return uses_temperature(&part); };
  return has_temperature() && (remanence_in_T || on_T(magnetisation_factor) ||
                               std::ranges::any_of(relative_permeability.parts(), on_T));
}

bool Material::conduction_varies() const
{
  return is_magnetoresistive() ||
         (has_temperature() && std::ranges::any_of(electric_formulas(), uses_temperature));
}

std::vector<const input::Expression *> Material::magnetic_formulas() const
{
  const input::VectorExpression &Br = remanence_in_T ? *remanence_in_T : remanence;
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

std::vector<input::Key> keys_of(Material &material, Regime regime)
{
  std::vector<input::Key> keys = keys_of(material.ohms_law);
  std::ranges::move(magnetic_keys(material, regime), std::back_inserter(keys));
  std::ranges::move(lamination_keys(material), std::back_inserter(keys));
  std::ranges::move(film_keys(material, regime), std::back_inserter(keys));
  for (input::Key &key : keys_of(material.superconductivity)) {
    key.is_refused = regime != Regime::transient;
    keys.push_back(std::move(key));
  }
  std::ranges::move(keys_of(material.thermal), std::back_inserter(keys));
  return keys;
}

void check(const Material &material, Regime regime)
{
  check_regime(material, regime);
  check(material.ohms_law);
  check_magnetic_keys(material);
  material.is_sheet() ? check_sheet(material) : check_laminations(material);
  if (material.has_surface_impedance)
    check_surface_impedance(material, regime);
  if (material.is_superconductor() && !material.ohms_law.is_isotropic())
    refuse(material.ohms_law.formulas().location(),
           "has three formulas, but the normal state of a superconductor takes one.");
}

} // namespace curlew::materials
