#include <curlew/driver/simulation.h>

namespace curlew::driver {

results::Summary summarise_sizes(const fem::Space &space, const Settings &settings)
{
  results::Summary summary;
  summary.cells = space.mesh().sizes.cells;
  summary.dofs = space.n_dofs();
  summary.subdomains = space.mesh().n_subdomains;
  summary.order = settings.space.order;
  summary.is_direct = settings.solver.method == solvers::Method::direct;
  return summary;
}

} // namespace curlew::driver
