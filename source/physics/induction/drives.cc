#include "drives.h"

#include <curlew/fem/cell_values.h>
#include <curlew/materials/magnetic_law.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::induction {

std::vector<solvers::Drive> drives_of(const magnetic::Device &device, const mesh::Mesh &mesh)
{
  std::vector<solvers::Drive> all;
  const auto add = [&](const input::VectorExpression &formulas, std::optional<int> material,
                       bool is_permanent = false) {
    std::vector<Point> points;
    for (int cell = 0; formulas.varies_in_space() && cell < mesh.n_cells(); ++cell)
      if (material.value_or(mesh.materials[cell]) == mesh.materials[cell])
        points.push_back(mesh.centre(cell));
    for (int axis = 0; axis < 3; ++axis)
      all.push_back({.formula = formulas[axis],
                     .points = points,
                     .is_imposed = true,
                     .is_permanent = is_permanent});
  };
  if (const auto &applied = device.boundary.applied_flux_density)
    add(*applied, std::nullopt);
  for (int m = 0; m < std::ssize(device.materials); ++m) {
    add(device.materials[m].current_density, m);
    add(device.materials[m].remanence, m, true);
  }
  for (const coils::Coil &coil : device.coils)
    all.push_back({.formula = coil.drive(), .is_imposed = !coil.voltage});
  return all;
}

bool has_magnets(const magnetic::Device &device)
{
  return std::ranges::any_of(device.materials,
                             [](const auto &material) { return !material.remanence.is_zero(); });
}

std::vector<double> drives_in_step(const magnetic::Device &device, const solvers::EulerStep &step)
{
  std::vector<double> values = coils::drive_values(device.coils, step.end_time);
  for (std::size_t c = 0; c < values.size(); ++c)
    if (const auto &voltage = device.coils[c].voltage)
      values[c] = step.drive(*voltage);
  return values;
}

FreeCurrents::FreeCurrents(const magnetic::Device &device, const fem::Space &space)
{
  if (device.coils.empty())
    return;
  double volume = 0;
  fem::CellValues values(space, 1);
  for_each_cell(values, [&](int) {
    for (int q = 0; q < values.n_points(); ++q)
      volume += values.JxW(q);
  });
  const double one_turn = materials::mu0 * std::cbrt(parallel::sum(space.comm(), volume)); // H
  for (std::size_t c = 0; c < device.coils.size(); ++c)
    if (device.coils[c].voltage)
      weights.emplace_back(c, device.coils[c].turns * std::sqrt(one_turn));
}

std::vector<double> FreeCurrents::operator()(std::span<const double> currents) const
{
  std::vector<double> scaled;
  for (const auto &[coil, weight] : weights)
    scaled.push_back(weight * currents[coil]);
  return scaled;
}

} // namespace curlew::physics::induction
