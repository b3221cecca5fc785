#include "discretisation.h"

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
  context.log.info("Formulation: h-phi, with {} unknowns and {} cut{}", joint.n_dofs(),
                   circuits.n_cuts(), circuits.n_cuts() == 1 ? "" : "s");
}

} // namespace curlew::physics::h_phi
