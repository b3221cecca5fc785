#pragma once

#include "physics/magnetic/device.h"

#include <curlew/solvers/drives.h>
#include <curlew/solvers/euler_step.h>

namespace curlew::physics::induction {

/// The applied field, the impressed densities, the magnets and the coils.
std::vector<solvers::Drive> drives_of(const magnetic::Device &device, const mesh::Mesh &mesh);

bool has_magnets(const magnetic::Device &device);

/// For each coil, the value of its drive in a step: see solvers::EulerStep::drive() for a voltage.
/// A current is that of the step's end.
std::vector<double> drives_in_step(const magnetic::Device &device, const solvers::EulerStep &step);

/// Picks and scales the coils' currents for solvers::TimeEquation::free_currents().
class FreeCurrents {
public:
  /// Collective.
  FreeCurrents(const magnetic::Device &device, const fem::Space &space);

  /// From the current of each coil.
  std::vector<double> operator()(std::span<const double> currents) const;

private:
  /// For each coil with a voltage: its number, and the root of a rough inductance in vacuum.
  std::vector<std::pair<std::size_t, double>> weights;
};

} // namespace curlew::physics::induction
