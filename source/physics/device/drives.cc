#include "drives.h"
#include "magnets.h"

#include <curlew/fem/cell_values.h>
#include <curlew/materials/magnetic_law.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::device {
namespace {

/// Adds a drive for each component of formulas that hold in one material, or in all.
void add_components(std::vector<solvers::Drive> &all, const mesh::Mesh &mesh,
                    const input::VectorExpression &formulas, std::optional<int> material,
                    bool is_permanent = false)
{
  std::vector<Point> points;
  for (int cell = 0; formulas.varies_in_space() && cell < mesh.n_cells(); ++cell)
    if (material.value_or(mesh.materials[cell]) == mesh.materials[cell] && !mesh.is_exterior(cell))
      points.push_back(mesh.centre(cell));
  for (int axis = 0; axis < 3; ++axis)
    all.push_back({.formula = formulas[axis],
                   .points = points,
                   .is_imposed = true,
                   .is_permanent = is_permanent});
}

} // namespace

void apply_waveforms(Device &device, MPI_Comm comm, double end_time, results::Log &log)
{
  using input::Quantity;
  const auto apply = [&](const WaveformFile &file, auto &drive, Quantity quantity) {
    apply_waveform(comm, file, end_time, drive, quantity, log);
  };
  apply(device.source_waveform, device.field_data.source, Quantity::flux_density_rate);
  if (auto &applied = device.boundary.applied_flux_density)
    apply(device.boundary.waveform, *applied, Quantity::flux_density);
  else
    apply(device.boundary.waveform, device.field_data.boundary_value, Quantity::field_strength);
  for (coils::Coil &coil : device.coils) {
    input::Expression open;
    if (coil.voltage)
      apply(coil.waveform, *coil.voltage, Quantity::voltage);
    else
      apply(coil.waveform, coil.current ? *coil.current : open, Quantity::current);
  }
  for (ImpressedCurrent &current : device.impressed)
    apply(current.waveform, current.density, Quantity::current_density);
}

std::vector<solvers::Drive> inner_drives(const Device &device, const mesh::Mesh &mesh)
{
  std::vector<solvers::Drive> all;
  for (int m = 0; m < device.n_materials(); ++m) {
    add_components(all, mesh, device.impressed[m].density, m);
    add_components(all, mesh, device.materials[m].remanence, m, true);
  }
  std::ranges::move(drives_of_magnets(device, mesh), std::back_inserter(all));
  std::ranges::move(circuits::drives_of(device.netlist), std::back_inserter(all));
  return all;
}

std::vector<solvers::Drive> applied_drives(const Device &device, const mesh::Mesh &mesh)
{
  std::vector<solvers::Drive> all;
  if (const auto &applied = device.boundary.applied_flux_density)
    add_components(all, mesh, *applied, std::nullopt);
  return all;
}

std::vector<double> resistances_at_rest(const Device &device,
                                        std::span<const coils::Measures> measures)
{
  std::vector<double> all(device.coils.size());
  for (std::size_t c = 0; c < all.size(); ++c)
    all[c] = measures[c].resistance.value_or(0) + device.coils[c].resistance;
  return all;
}

FreeCurrents::FreeCurrents(const Device &device, const fem::Space &space)
{
  if (device.coils.empty())
    return;
  double volume = 0;
  fem::CellValues values(space, 1);
  for_each_cell(values, [&](int cell) {
    for (int q = 0; q < values.n_points() && !space.mesh().is_exterior(cell); ++q)
      volume += values.JxW(q);
  });
  const double one_turn = materials::mu0 * std::cbrt(parallel::sum(space.comm(), volume)); // H
  for (std::size_t c = 0; c < device.coils.size(); ++c)
    if (device.coils[c].has_free_current())
      weights.emplace_back(c, device.coils[c].turns * std::sqrt(one_turn));
}

std::vector<double> FreeCurrents::operator()(const circuits::SteppedCircuit &circuit) const
{
  std::vector<double> scaled;
  for (const auto &[coil, weight] : weights)
    scaled.push_back(weight * circuit.reading().currents[coil]);
  std::ranges::copy(circuit.scaled_unknowns(), std::back_inserter(scaled));
  return scaled;
}

} // namespace curlew::physics::device
