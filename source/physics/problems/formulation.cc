#include "formulation.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

namespace curlew::physics::problems {
namespace {

/// A key that a formulation cannot follow.
struct Obstacle {
  input::Location location;
  std::string complaint;
};

using Obstacles = std::vector<Obstacle>;

std::string needing(const char *capable, const char *chosen)
{
  return fmt::format(
      "needs Formulation = {} or h-phi, but that is {}. Change it, or remove the key.", capable,
      chosen);
}

Obstacles obstacles_to_a(const device::Device &device)
{
  Obstacles found;
  const std::string complaint = needing("h", "a");
  for (const materials::Material &material : device.materials)
    if (const auto &Jc = material.superconductivity.critical_current_density)
      found.push_back({Jc->location(), complaint});
  for (const coils::Coil &coil : device.coils) {
    const materials::Material &material = device.materials[coil.material];
    if (material.is_laminated() && device.regime != device::Regime::steady &&
        (material.conduction_varies() ||
         std::ranges::any_of(material.electric_formulas(),
                             &input::Expression::depends_on_position)))
      found.push_back({material.ohms_law.formulas().location(),
                       "varies within a stack of foils, which only a transient problem with "
                       "Formulation = h-phi can follow.\nMake it uniform, or mesh each foil."});
  }
  const FieldData &data = device.field_data;
  for (const input::VectorExpression *formulas : {&data.source, &data.boundary_value})
    if (!formulas->is_zero())
      found.push_back({formulas->location(), complaint});
  if (data.exact_solution)
    found.push_back({data.exact_solution->location(), complaint});
  return found;
}

Obstacles obstacles_to_h(const device::Device &device, const driver::Settings &settings)
{
  Obstacles found;
  const auto add = [&](const input::Location &location) {
    found.push_back({location, needing("a", "h")});
  };
  const auto add_if = [&](bool is_given, const input::Location &location) {
    if (is_given)
      add(location);
  };
  for (const coils::Coil &coil : device.coils)
    add(coil.location);
  add_if(!device.netlist_file.path.empty(), device.netlist_file.location);
  const device::Boundary &boundary = device.boundary;
  add_if(!boundary.flux_parallel.empty(), boundary.flux_parallel_location);
  add_if(!boundary.flux_normal.empty(), boundary.flux_normal_location);
  add_if(boundary.unnamed != device::Condition::automatic &&
             boundary.unnamed != device::Condition::open,
         boundary.unnamed_location);
  add_if(!device.forces.empty(), device.forces_location);
  for (const motion::Magnet &magnet : device.magnets)
    add(magnet.location);
  for (const sheets::Contact &contact : device.contacts)
    add_if(!contact.resistance, contact.location);
  for (int m = 0; m < device.n_materials(); ++m) {
    const materials::Material &material = device.materials[m];
    add_if(material.saturates(), material.bh_location);
    add_if(material.is_magnet(), material.remanence.location());
    add_if(!device.impressed[m].density.is_zero(), device.impressed[m].density.location());
    if (material.is_laminated())
      add(material.normal->location());
    if (!material.conducts())
      found.push_back(
          {material.ohms_law.is_given() ? material.ohms_law.formulas().location()
                                        : settings.mesh.materials.materials[m].location,
           fmt::format("{}, but the H-formulation knows no insulator.\nSet the "
                       "material's Resistivity or Conductivity, or for a superconductor "
                       "its Critical current density. Or set Formulation = h-phi.",
                       material.ohms_law.is_given() ? "is zero" : "has no electrical law")});
  }
  return found;
}

Obstacles obstacles_to_h_phi(const device::Device &device)
{
  Obstacles found;
  const bool is_steady = device.regime == device::Regime::steady;
  for (int m = 0; m < device.n_materials(); ++m)
    if (const input::VectorExpression &J = device.impressed[m].density;
        !J.is_zero() &&
        (device.coil_of(m) != nullptr || (device.has_eddy_currents[m] && !is_steady)))
      found.push_back({J.location(),
                       "is impressed on a conductor or a coil, but Formulation = h-phi "
                       "impresses currents on insulators only.\nRemove the material's "
                       "electrical law, or drive it as a coil alone."});
  return found;
}

Obstacles obstacles_to(Formulation formulation, const device::Device &device,
                       const driver::Settings &settings)
{
  for (const motion::Spin &spin : device.spins)
    if (spin.drives_currents && formulation != Formulation::a)
      return {{spin.location,
               "needs Formulation = a, which has no superconductors and no Boundary/Value.\nSet "
               "that; or let the body rest, and move the field instead, as Magnets."}};
  return formulation == Formulation::a   ? obstacles_to_a(device)
         : formulation == Formulation::h ? obstacles_to_h(device, settings)
                                         : obstacles_to_h_phi(device);
}

} // namespace

input::Key formulation_key(Formulation &formulation, device::Regime regime)
{
  if (regime != device::Regime::transient)
    return {
        "Formulation",
        input::choice(formulation, {{"auto", Formulation::automatic},
                                    {"h-phi", Formulation::h_phi},
                                    {"a", Formulation::a}}),
        "The unknown. a is the vector potential. h-phi is the field H, with a scalar potential "
        "wherever no eddy currents flow, and so has far fewer unknowns. auto takes h-phi "
        "for speed if Order is a number, the mesh has 150,000 edge unknowns or more, and its iron "
        "is not thin."};
  return {
      "Formulation",
      input::choice(formulation, {{"auto", Formulation::automatic},
                                  {"h", Formulation::h},
                                  {"h-phi", Formulation::h_phi},
                                  {"a", Formulation::a}}),
      "The unknown. a is the vector potential, which has no superconductors. h-phi is the field "
      "H, with a scalar potential in the insulators. h has edge elements in all materials, which "
      "must conduct, and has no coils, iron or magnets. auto takes the faster of a and h-phi."};
}

void require_capable(Formulation formulation, const device::Device &device,
                     const driver::Settings &settings)
{
  if (const Obstacles found = obstacles_to(formulation, device, settings); !found.empty())
    refuse(found.front().location, found.front().complaint);
}

bool is_capable(Formulation formulation, const device::Device &device,
                const driver::Settings &settings)
{
  return obstacles_to(formulation, device, settings).empty();
}

} // namespace curlew::physics::problems
