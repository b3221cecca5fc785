#include "laws.h"
#include "physics/coils/turns.h"

#include <algorithm>
#include <cassert>

namespace curlew::physics::magnetic_field {
namespace {

/// A direction that does not conduct is given so many times the least resistivity. The current
/// across laminations is then negligible beside that within them, for a core of up to a thousand
/// sheets.
constexpr double greatest_anisotropy = 1e9;

} // namespace

bool Laws::has_eddy_currents(int material) const
{
  return kind != Kind::insulating && model->device.regime != device::Regime::steady &&
         model->device.has_eddy_currents[material];
}

/// Whether the material has eddy currents, or is a winding with a resistance.
bool Laws::carries_current(int material) const
{
  return kind != Kind::insulating && media()[material].conducts() &&
         (has_eddy_currents(material) || model->device.coil_of(material) != nullptr);
}

bool Laws::is_passive(int material) const
{
  return kind != Kind::insulating && !carries_current(material) &&
         media()[material].has_scalar_permeability();
}

bool Laws::is_superconductor(int material) const
{
  return kind == Kind::own && media()[material].is_superconductor();
}

bool Laws::is_plain_superconductor(int material) const
{
  return is_superconductor(material) && media()[material].has_scalar_permeability() &&
         !has_excess_resistivity(material);
}

bool Laws::has_superconductor() const
{
  for (int m = 0; m < size(); ++m)
    if (is_superconductor(m))
      return true;
  return false;
}

bool Laws::is_linear(int material) const
{
  return !is_superconductor(material) &&
         (kind == Kind::resistive || !media()[material].saturates());
}

bool Laws::is_linear() const
{
  for (int m = 0; m < size(); ++m)
    if (!is_linear(m))
      return false;
  return true;
}

bool Laws::conducts_uniformly(int material) const
{
  const materials::Material &given = media()[material];
  const auto &Jc = given.superconductivity.critical_current_density;
  return given.ohms_law.is_constant() && !given.contact && given.has_uniform_magnetic_law() &&
         (!Jc || (Jc->is_constant() && given.superconductivity.exponent.is_constant()));
}

bool Laws::depends_on_field(int material) const
{
  return is_superconductor(material) && std::ranges::any_of(media()[material].electric_formulas(),
                                                            &input::Expression::depends_on_field);
}

device::CellLaws Laws::magnetic_laws(const fem::Space &space) const
{
  using Field = device::CellLaws::Field;
  return {space, media(), kind == Kind::resistive ? Field::weak : Field::any};
}

double Laws::permeability(int material, const Site &site) const
{
  const MagneticLaw law = media().magnetic_law(material, site);
  return 1 / law.secant(law.remanence);
}

std::vector<bool> Laws::cells_where(Test test) const
{
  return model->cells_where([&](int material) { return (this->*test)(material); });
}

fem::MassMatrix Laws::mass_matrix(const fem::Space &space, Test test) const
{
  return {space, cells_where(test), [&](const fem::CellValues &values, std::vector<double> &mu) {
            for (const Point &point : values.points())
              mu.push_back(permeability(model->mesh.materials[values.cell()], point));
            fem::merge_if_equal(mu);
          }};
}

Conduction Laws::own_conduction(int material, const Site &site, const Vector3 &B) const
{
  const materials::Material &given = media()[material];
  if (!carries_current(material))
    return {.ohmic_resistivity = 0};
  if (given.is_superconductor()) {
    Site site_in_field = site;
    site_in_field.B = B;
    return media().superconduction(material, site_in_field);
  }
  // A resistivity may be zero, and so is not found from the conductivity if it is given.
  if (const auto &rho = given.ohms_law.resistivity;
      rho && rho->is_isotropic() && !given.normal && given.fill_factor == 1)
    return {.ohmic_resistivity =
                rho->at(media().completed(material, site), input::Sign::non_negative)[0]};
  return {.ohmic_resistivity = 1 / media().conductivity(material, site).greatest()};
}

double Laws::typical_resistivity(int material, const Site &site) const
{
  const Conduction law = own_conduction(material, site, {});
  return law.resistivity(law.critical_current_density).secant;
}

Conduction Laws::conduction(int material, const Site &site, const Vector3 &B) const
{
  if (kind == Kind::own || !has_eddy_currents(material))
    return own_conduction(material, site, B);
  if (kind == Kind::ohmic)
    return {.ohmic_resistivity = std::clamp(typical_resistivity(material, site),
                                            resistivity_bounds[0], resistivity_bounds[1])};
  const double own =
      media()[material].is_superconductor() ? 0 : typical_resistivity(material, site);
  return {.ohmic_resistivity =
              std::max(own, least_diffusivities[material] * permeability(material, site))};
}

bool Laws::has_excess_resistivity(int material) const
{
  const materials::Material &given = media()[material];
  const bool is_evened_out =
      kind == Kind::resistive ||
      (kind == Kind::ohmic && resistivity_bounds[0] == resistivity_bounds[1]);
  return is_stack(material) ||
         ((given.is_laminated() || given.contact || !given.ohms_law.is_isotropic()) &&
          carries_current(material) && !is_evened_out);
}

fem::SymmetricTensor Laws::excess_resistivity(int material, const Site &site) const
{
  const materials::Conductivity sigma = media().conductivity(material, site);
  const double least = 1 / sigma.greatest();
  return sigma.resistivity(greatest_anisotropy) + fem::SymmetricTensor{-least, -least, -least};
}

// No current of a section can cross the turns anyway.
bool Laws::is_stack(int material) const
{
  if (!media()[material].normal || !has_eddy_currents(material) || model->mesh.kinds.is_section())
    return false;
  const coils::Coil *coil = model->device.coil_of(material);
  return coil != nullptr && coil->is_stack;
}

fem::SymmetricTensor Laws::resistivity_across_turns(const fem::CellValues &values, int q) const
{
  const int material = model->mesh.materials[values.cell()];
  const Site site = media().site(values, q);
  const Vector3 across =
      coils::nearest_face_normal(values, q, media()[material].normal.value()(site.point));
  // A superconductor counts with the Ec / Jc of 1e8 A/m^2, so that this tensor stays the same when
  // Jc changes.
  constexpr double superconductor_resistivity = 1e-12;
  const double along = media()[material].is_superconductor() ? superconductor_resistivity
                                                             : typical_resistivity(material, site);
  return fem::uniaxial(across, greatest_anisotropy * along, 0);
}

Laws Laws::ohmic(double least, double highest) const
{
  assert(0 < least && least <= highest);
  Laws stand_ins(*model);
  stand_ins.kind = Kind::ohmic;
  stand_ins.resistivity_bounds = {least, highest};
  return stand_ins;
}

Laws Laws::resistive(std::vector<double> diffusivities) const
{
  Laws stand_ins(*model);
  stand_ins.kind = Kind::resistive;
  stand_ins.least_diffusivities = std::move(diffusivities);
  return stand_ins;
}

Laws Laws::insulating() const
{
  Laws stand_ins(*model);
  stand_ins.kind = Kind::insulating;
  return stand_ins;
}

} // namespace curlew::physics::magnetic_field
