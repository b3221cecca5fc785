#include "films.h"

#include <curlew/input/text.h>

#include <utility>

namespace curlew::physics::device {

void complete_films(Device &device, const mesh::MaterialOptions &names)
{
  for (int m = 0; m < device.n_materials(); ++m) {
    const materials::Material &material = device.materials[m];
    if (material.is_sheet() && names.materials[m].region)
      refuse(names.materials[m].region->location(),
             "claims cells, but a material with a Thickness is a sheet on the physical surface of "
             "its name. Remove one of the keys.");
    if (material.is_sheet() && !material.conducts() && !material.is_magnetic() &&
        !material.has_temperature() && !device.has_given_current(m))
      refuse(material.sheet_location,
             "makes a sheet that has no law, and so would do nothing.\nGive the material a "
             "Conductivity, a Critical current density or a Relative permeability. A layer that "
             "insulates is a subsection of Contacts.");
    if ((material.is_sheet() || material.has_surface_impedance) && device.turns(m))
      refuse(device.spins[m].location,
             "turns a material with a Thickness or with Skin = impedance, and only a meshed body "
             "can turn. Mesh it.");
    if (material.has_surface_impedance && device.is_winding(m))
      refuse(material.skin_location,
             "is for a solid conductor, but the current of this material is spread evenly. Remove "
             "the key, or make it a solid coil.");
  }
  for (sheets::Contact &contact : device.contacts)
    complete(contact, names, device.materials);
  for (sheets::SheetLayer &layer : device.sheet_layers)
    complete(layer, names, device.materials, device.regime);
}

Device with_films(Device device, const mesh::Mesh &mesh)
{
  for (const sheets::SheetLayer &layer : std::exchange(device.sheet_layers, {}))
    for (const int material : layer.materials)
      add_layer(device.materials[material], layer);
  for (std::size_t k = 0; const sheets::Contact &contact : std::exchange(device.contacts, {})) {
    device.materials.push_back(material_of(contact, mesh.additions.joints.at(k++), device.materials,
                                           device.has_eddy_currents, mesh, device.n_materials()));
    device.has_eddy_currents.push_back(device.materials.back().conducts());
  }
  device.impressed.resize(device.materials.size());
  device.spins.resize(device.materials.size());
  return device;
}

} // namespace curlew::physics::device
