#include "doubtful_drives.h"

#include <algorithm>

namespace curlew::physics::device {

void warn_of_doubtful_drives(const Model &model)
{
  const Device &device = model.device;
  if (device.has_magnets() || device.has_impressed_current() || device.has_coil_matrix ||
      std::ranges::any_of(device.coils, &coils::Coil::is_driven)) {
    if (blocks_net_flux(model.mesh, model.flux_parallel))
      model.context.log.warning(
          "the flux-normal boundary has separate patches. The sources drive no net flux from one "
          "to another, as the flux-parallel faces around each act like a perfect conductor.\nIf "
          "flux should pass, join the patches by making a surface between them flux normal.");
  } else if (!device.has_applied_field() &&
             std::ranges::none_of(device.materials, &materials::Material::has_temperature))
    model.context.log.warning(
        "nothing drives this problem, so its field is zero. Give a coil a Current, "
        "a material a Remanence or a Current density, or the Boundary an Applied "
        "flux density.");
}

} // namespace curlew::physics::device
