#include "problem.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::h_phi {

bool has_eddy_currents(const eddy_h::Settings &settings, const magnetic::Device &device,
                       int material)
{
  return settings.materials[material].critical_current_density ||
         device.has_eddy_currents(material);
}

void Problem::complete(const driver::Settings &settings)
{
  in_h.check_boundary();
  in_device.complete(settings);
  const magnetic::Device &device = in_device.device;
  for (const coils::Coil &coil : device.coils) {
    const bool is_solid = coil.type == coils::Type::solid;
    if (!is_solid && in_h.own.materials[coil.material].critical_current_density)
      refuse(coil.location, "is stranded, but its material is a superconductor, whose current "
                            "finds its own way.\nSet Type = solid; or, for a winding of many thin "
                            "wires, remove the Critical current density.");
    if (is_solid && !has_eddy_currents(in_h.own, device, coil.material))
      refuse(coil.location, "is solid, but its material does not conduct. Give that a "
                            "Conductivity, or make the coil stranded.");
  }
  for (int m = 0; m < std::ssize(device.materials); ++m) {
    if (const eddy_h::Material &own = in_h.own.materials[m];
        !own.critical_current_density && !own.ohmic.is_given() &&
        own.exponent.text() != eddy_h::Material().exponent.text())
      refuse(settings.mesh.materials.materials[m].location,
             "has an Exponent but no Critical current density or Resistivity, and so would "
             "insulate. Give it one of them, or remove the Exponent.");
    const bool is_coil = std::ranges::count(device.coils, m, &coils::Coil::material) > 0;
    if (const auto &J = device.materials[m].current_density;
        !J.is_zero() && (is_coil || has_eddy_currents(in_h.own, device, m)))
      refuse(
          J.location(),
          "is impressed on a conductor or a coil, but Formulation = h-phi impresses currents on "
          "insulators only.\nRemove the material's electrical law, or drive it as a coil alone.");
  }
}

std::vector<int> Problem::distinct_materials() const
{
  std::vector<int> found;
  for (int m = 0; m < std::ssize(in_h.own.materials); ++m)
    if (has_eddy_currents(in_h.own, in_device.device, m))
      found.push_back(m);
  return found;
}

} // namespace curlew::physics::h_phi
