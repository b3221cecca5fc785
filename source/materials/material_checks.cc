// The rules that span several keys of a material.

#include <curlew/input/text.h>
#include <curlew/materials/material.h>

#include <fmt/format.h>

namespace curlew::materials {
namespace {

/// Refuses the key that makes the material laminated, if it has such a key.
void refuse_lamination_key(const Material &material, std::string_view fault)
{
  if (material.has_sheet_currents())
    refuse(material.thickness_location, fault);
  if (material.stacking_factor != 1)
    refuse(material.stacking_factor_location, fault);
}

void check_sheet(const Material &material)
{
  refuse_lamination_key(
      material,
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
  if (material.is_superconductor())
    refuse_lamination_key(
        material,
        "makes the material laminated, which a superconductor cannot be. Remove the key, and "
        "give the mean Critical current density of the stack.");
  if (!material.normal) {
    for (const input::Expression *formula : material.formulas())
      if (formula->depends_on_normal())
        refuse(formula->location(), "uses Bperp, Bpar or angle, which refer to the material's "
                                    "Normal. Give it one, such as 0; 0; 1.");
    refuse_lamination_key(
        material,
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

void check(const Material &material, Regime regime)
{
  check_regime(material, regime);
  check(material.ohms_law);
  check_magnetic_keys(material);
  if (material.is_sheet())
    check_sheet(material);
  else
    check_laminations(material);
  if (material.has_surface_impedance)
    check_surface_impedance(material, regime);
  if (material.is_superconductor() && !material.ohms_law.is_isotropic())
    refuse(material.ohms_law.formulas().location(),
           "has three formulas, but the normal state of a superconductor takes one.");
}

} // namespace curlew::materials
