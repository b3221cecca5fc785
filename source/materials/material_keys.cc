// The keys of a material.

#include <curlew/input/text.h>
#include <curlew/materials/material.h>

#include <algorithm>
#include <iterator>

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
  binding.write = [&material] { return material.typed_remanence().text(); };
  return binding;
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

} // namespace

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

} // namespace curlew::materials
