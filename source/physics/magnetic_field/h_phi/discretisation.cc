#include "discretisation.h"

#include <curlew/input/text.h>

namespace curlew::physics::magnetic_field::h_phi {

Discretisation::Discretisation(device::Device as_read, const mesh::Mesh &its_mesh,
                               const driver::Context &run)
    : Domain(std::move(as_read), its_mesh, run), sources(*this), modes(*this, sources),
      joint(space, insulating_cells(), modes.free_fields()),
      passive(laws.mass_matrix(space, &Laws::is_passive))
{
  if (joint.n_dofs() == 0 && !device.imposed_field().is_zero())
    refuse(device.imposed_field().location(),
           "is imposed on every edge of the mesh, which leaves no unknown, so that no current can "
           "flow.\nIf the mesh is a slice whose ends the currents cross, name those in "
           "Boundary/Flux parallel. Otherwise refine it.");
  log_formulation(joint, modes, context.log);
}

} // namespace curlew::physics::magnetic_field::h_phi
