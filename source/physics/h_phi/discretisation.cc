#include "discretisation.h"

#include <curlew/input/text.h>

namespace curlew::physics::h_phi {

Discretisation::Discretisation(eddy_h::Settings field_data, magnetic::Device device_data,
                               const mesh::Mesh &mesh, const driver::Context &run)
    : Domain(std::move(field_data), std::move(device_data), mesh, run), sources(*this),
      circuits(*this, sources), joint(space, insulating_cells(), circuits.free_fields()),
      passive(space, cells_where([&](int m) { return media[m].is_passive; }),
              [&](const fem::CellValues &values, std::vector<double> &mu) {
                for (const Point &point : values.points())
                  mu.push_back(media.permeability(mesh.materials[values.cell()], point));
                fem::merge_if_equal(mu);
              })
{
  if (joint.n_dofs() == 0 && !settings.imposed().is_zero())
    refuse(settings.imposed().location(),
           "is imposed on every edge of the mesh, which leaves no unknown, so that no current can "
           "flow.\nIf the mesh is a slice whose ends the currents cross, name those in "
           "Boundary/Flux parallel. Otherwise refine it.");
  context.log.info("Formulation: h-phi, with {} unknowns and {} cut{}", joint.n_dofs(),
                   circuits.n_cuts(), circuits.n_cuts() == 1 ? "" : "s");
}

} // namespace curlew::physics::h_phi
