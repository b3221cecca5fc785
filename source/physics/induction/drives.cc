#include "drives.h"

namespace curlew::physics::induction {

std::vector<solvers::Drive> drives_of(const magnetic::Device &device, const mesh::Mesh &mesh)
{
  std::vector<solvers::Drive> all;
  const auto add = [&](const input::VectorExpression &formulas, std::optional<int> material) {
    std::vector<Point> points;
    for (int cell = 0; formulas.varies_in_space() && cell < mesh.n_cells(); ++cell)
      if (material.value_or(mesh.materials[cell]) == mesh.materials[cell])
        points.push_back(mesh.centre(cell));
    for (int axis = 0; axis < 3; ++axis)
      all.push_back({.formula = formulas[axis], .points = points, .is_imposed = true});
  };
  if (const auto &applied = device.boundary.applied_flux_density)
    add(*applied, std::nullopt);
  for (int m = 0; m < std::ssize(device.materials); ++m) {
    add(device.materials[m].current_density, m);
    add(device.materials[m].remanence, m);
  }
  for (const coils::Coil &coil : device.coils)
    all.push_back({.formula = coil.drive(), .is_imposed = !coil.voltage});
  return all;
}

} // namespace curlew::physics::induction
