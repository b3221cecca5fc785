#pragma once

#include "device.h"

#include <curlew/solvers/drives.h>
#include <curlew/solvers/euler_step.h>

namespace curlew::physics::device {

/// Multiplies the drives by their tables. Collective; throws InputError for one that is wrong.
void apply_waveforms(Device &device, MPI_Comm comm, double end_time, results::Log &log);

/// The impressed densities, the magnets and the coils.
std::vector<solvers::Drive> inner_drives(const Device &device, const mesh::Mesh &mesh);

/// The applied field, as it is in all cells.
std::vector<solvers::Drive> applied_drives(const Device &device, const mesh::Mesh &mesh);

/// For each coil, the value of its drive in a step: see solvers::EulerStep::drive() for a voltage.
/// A current is that of the step's end.
std::vector<double> drives_in_step(const Device &device, const solvers::EulerStep &step);

/// Picks and scales the coils' currents for solvers::TimeEquation::free_currents().
class FreeCurrents {
public:
  /// Collective.
  FreeCurrents(const Device &device, const fem::Space &space);

  /// From the current of each coil.
  std::vector<double> operator()(std::span<const double> currents) const;

private:
  /// For each coil with a voltage: its number, and the root of a rough inductance in vacuum.
  std::vector<std::pair<std::size_t, double>> weights;
};

} // namespace curlew::physics::device
